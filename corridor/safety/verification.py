"""Verification tests of RiMEA, IMO and ISO 20414, run on the real simulation.

Set-ups and criteria follow restatements in open-source projects, not the standards themselves.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np

from corridor.errors import InputError, Progress, Stop, check, never
from corridor.files.measured import Measured
from corridor.presets import load_preset
from corridor.safety.hand_calculation import SFPE_FLOW
from corridor.safety.verification_rig import Rig
from corridor.scenario import Scenario

DISCLAIMER = (
    "Corridor demonstrates and teaches; it is not certified for design. IMO asks for a parallel update, and "
    "this model's is shuffled. The criteria come from restatements in open-source projects, "
    "not from the standards."
)

Result = tuple[Any, bool | None, str, str]
"""The measured value, the verdict, the value in words and the settings in words."""


@dataclass(frozen=True)
class Check:
    name: str
    measured: Any
    """A number, or a list with one entry for each case of `settings`; None where nothing could be run."""
    criterion: str
    passed: bool | None
    """None where there is no threshold, or no band to compare with."""
    settings: str
    text: str

    @property
    def verdict(self) -> str:
        return {True: "passed", False: "FAILED", None: "no verdict"}[self.passed]


def calibrated_crowd() -> Scenario:
    return load_preset("weidmann")


def verify(
    band: Measured | None = None,
    *,
    crowd: Scenario | None = None,
    seed: int | None = None,
    stop: Stop = never,
    progress: Progress | None = None,
) -> list[Check]:
    """Run every test. Of `crowd`, only the way people walk counts: each test brings its own geometry."""
    if band is not None and (band.band is None or band.per != "m"):
        raise InputError(f"The band {band.name} must give the 10 and 90 % speeds against persons per metre.")
    rig = Rig(crowd or calibrated_crowd(), seed, stop)
    tests: list[tuple[str, str, Callable[[Rig], Result]]] = [
        ("RiMEA 1", "The mean walk takes 26 to 34 s", _rimea_1),
        ("IMO 1", "The mean walk takes 40 s, to within one step", _imo_1),
        ("RiMEA 4", "Report speed and flow; no threshold", _rimea_4),
        ("ISO 20414 test 13", "Speed falls with density, and flow has a hump", _iso_13),
        ("RiMEA 16", "Speed lies inside the 10 to 90 % band", partial(_rimea_16, band=band)),
        ("IMO 4", "Flow over the whole period is at most 1.33 persons/s", _imo_4),
        (
            "IMO 4, exit limited",
            "The same, with outflow set to the design flow",
            partial(_imo_4, limited=True),
        ),
        ("RiMEA 12d", "Flow rises with width", _rimea_12d),
        ("IMO 8", "The last arrival is later with each increase in counterflow", _imo_8),
    ]
    checks = []
    for name, criterion, test in tests:
        check(stop)
        try:
            measured, passed, text, settings = test(rig)
        except InputError as error:  # such as cells too large for the test's crowd to fit
            measured, passed, text, settings = None, False, f"Cannot be run: {error}", "Nothing simulated"
        checks.append(Check(name, measured, criterion, passed, f"{settings}. Crowd: {rig.crowd_text}", text))
        if progress:
            progress(len(checks), len(tests))
    return checks


def _listed(values: Any, form: str = ".2f") -> str:
    return ", ".join(format(value, form) for value in values)


def _lone_walk(rig: Rig, speed: float) -> tuple[float, float, str, str]:
    """The mean time for 40 m, the step duration that gives the prescribed speed, and both in words."""
    runs, crowd = 400, rig.crowd
    step = crowd.p * crowd.v_max * crowd.cell_size / speed
    scenario = rig.corridor(2, 40, ends="open", pedestrians=1, step_duration=step)
    scenario = scenario.replace(groups=[{"area": (0, 0, 1, scenario.width)}])
    # The clock stops on the finish line, which the last stride overshoots.
    times = rig.clearing_times(scenario, runs) - step * (-scenario.length % crowd.v_max) / crowd.v_max
    low, high = np.percentile(times, [5, 95])
    text = f"{times.mean():.1f} s on average; nine runs in ten take {low:.1f} to {high:.1f} s"
    settings = (
        f"{rig.size_text(2, 40)}, one person, {runs} runs, "
        f"with the crowd's step set to {step:.3f} s for {speed:g} m/s"
    )
    return float(times.mean()), step, text, settings


def _rimea_1(rig: Rig) -> Result:
    seconds, _, text, settings = _lone_walk(rig, 1.33)
    return seconds, 26 <= seconds <= 34, text, settings


def _imo_1(rig: Rig) -> Result:
    seconds, step, text, settings = _lone_walk(rig, 1.0)
    return seconds, abs(seconds - 40) <= step, text, settings


def _diagram(rig: Rig, ring: Scenario, counts: list[int]) -> tuple[list[dict[str, float]], str]:
    area = ring.width * ring.length * ring.cell_size**2
    densities, speeds = np.array(counts) / area, rig.speeds(ring, counts)
    points = [
        {"density_per_m2": density, "speed_m_s": speed, "flow_per_m_s": density * speed}
        for density, speed in zip(densities.tolist(), speeds.tolist(), strict=True)
    ]
    return points, (
        f"At {_listed(densities, '.1f')} /m²: speed {_listed(speeds)} m/s, "
        f"flow {_listed(densities * speeds)} persons/(m·s)"
    )


def _rimea_4(rig: Rig) -> Result:
    ring = rig.corridor(10, 40)
    cells, most = ring.width * ring.length, ring.cell_size**-2
    asked = [0.5, 1, 2, 3, 4, 5, 6]
    points, text = _diagram(
        rig, ring, [round(cells * density / most) for density in asked if density <= most]
    )
    if beyond := [density for density in asked if density > most]:
        text += f"; {_listed(beyond, 'g')} /m² is beyond the model's {most:.2f} /m²"
    return points, None, text, f"{rig.size_text(10, 40)}, periodic"


def _iso_13(rig: Rig) -> Result:
    counts = [60, 120, 240, 360, 480]
    points, text = _diagram(rig, rig.corridor(2, 60), counts)
    speeds, flows = ([point[key] for point in points] for key in ("speed_m_s", "flow_per_m_s"))
    falls = speeds == sorted(speeds, reverse=True) and speeds[-1] < speeds[0]
    hump = max(flows) > max(flows[0], flows[-1])
    return points, falls and hump, text, f"{rig.size_text(2, 60)}, periodic, {_listed(counts, 'd')} people"


def _rimea_16(rig: Rig, band: Measured | None) -> Result:
    ring = rig.corridor(rig.crowd.cell_size, 200)
    metres, most = ring.length * ring.cell_size, 1 / ring.cell_size
    asked = np.arange(1, 9) / 4 if band is None else band.density
    reachable = asked[asked <= most]
    if not len(reachable):
        raise InputError(f"every density of the band is beyond the model's {most:.2f} /m.")
    counts = np.unique(np.maximum(np.round(reachable * metres), 1)).astype(int)
    counts = counts[:: -(-len(counts) // 50)]  # a finely sampled band would take long and tell no more
    densities, speeds = counts / metres, rig.speeds(ring, counts.tolist())
    points = [
        {"density_per_m": density, "speed_m_s": speed}
        for density, speed in zip(densities.tolist(), speeds.tolist(), strict=True)
    ]
    settings = f"One lane, a ring of {metres:.0f} m"
    if band is None or band.band is None:
        return points, None, f"At {_listed(densities)} /m: {_listed(speeds)} m/s; no band was given", settings
    rising = np.argsort(band.density)
    low, high = (np.interp(densities, band.density[rising], edge[rising]) for edge in band.band)
    outside = (speeds < low) | (speeds > high)
    span = f"from {densities[0]:.1f} to {densities[-1]:.1f} /m"
    text = f"Inside at {np.sum(~outside)} of {len(speeds)} densities {span}"
    if outside.any():
        text += f"; outside at {_listed(densities[outside], '.1f')} /m"
    if len(reachable) < len(asked):
        text += f"; the band goes on beyond the model's {most:.2f} /m"
    return points, not outside.any(), text, f"{settings}, band {band.name}"


def _imo_4(rig: Rig, limited: bool = False) -> Result:
    runs, crowd = 100, rig.crowd
    outflow = min(SFPE_FLOW * crowd.cell_size * crowd.step_duration, 1) if limited else 1
    times = rig.clearing_times(rig.room(5, 8, 1, pedestrians=100, outflow=outflow), runs)
    flow = float(100 / times.mean())
    limit = f"outflow {outflow:.3f} for {SFPE_FLOW} persons/(m·s)" if outflow < 1 else "no limit at the exit"
    settings = f"Room {rig.size_text(5, 8)}, exit {rig.width_text(1)}, {limit}, 100 people, {runs} runs"
    return flow, flow <= 1.33, f"{flow:.2f} persons/s; the room is empty after {times.mean():.1f} s", settings


def _rimea_12d(rig: Rig) -> Result:
    runs, doors = 100, (0.8, 1.0, 1.2)
    rooms = [rig.room(10, 10, door, pedestrians=150) for door in doors]
    flows = [float(150 / rig.clearing_times(room, runs).mean()) for room in rooms]
    text = f"{_listed(flows)} persons/s"
    for narrow, wide in pairwise(doors):
        if rig.cells(narrow) == rig.cells(wide):
            text += f"; {narrow:g} m and {wide:g} m are the same number of cells"
    exits = ", ".join(map(rig.width_text, doors))
    settings = f"Room {rig.size_text(10, 10)}, exits {exits}, 150 people, {runs} runs"
    return flows, all(a < b for a, b in pairwise(flows)), text, settings


def _imo_8(rig: Rig) -> Result:
    runs, against = 20, (0, 10, 50, 100)
    side, passage = rig.cells(10), rig.cells(2)
    below = (side - passage) // 2
    walls = [(side, 0, side, below), (side, below + passage, side, side - below - passage)]
    deep = min(-(-100 // side), side)  # each crowd stands packed at the far end of its room
    times = []
    for others in against:
        groups = [
            {"share": 100, "area": (0, 0, deep, side)},
            {"share": others, "area": (3 * side - deep, 0, deep, side), "direction": "left"},
        ]
        rooms = rig.crowd.replace(
            width=side, length=3 * side, ends="open", walls=walls, groups=groups, pedestrians=100 + others
        )
        times.append(float(rig.last_arrivals(rooms, 2 * side, runs).mean()))
    settings = (
        f"Two rooms {rig.size_text(10, 10)}, corridor {rig.size_text(2, 10)}, "
        f"100 people against {_listed(against, 'd')}, {runs} runs"
    )
    return times, all(a < b for a, b in pairwise(times)), f"{_listed(times, '.0f')} s", settings
