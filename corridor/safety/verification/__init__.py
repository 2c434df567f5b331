"""Verification tests of RiMEA, IMO and ISO 20414, and experiments, run on the real simulation.

Set-ups and criteria follow restatements in open-source projects, not the standards themselves.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

from corridor.errors import InputError, Progress, Stop, check, never
from corridor.files.measured import Measured
from corridor.presets import load_preset
from corridor.safety.verification import corridors, rooms
from corridor.safety.verification.laboratory import EXPERIMENT_HEADINGS, LIMITS, Experiment, experiments
from corridor.safety.verification.rig import Result, Rig
from corridor.scenario import Scenario
from corridor.scenario.wording import rule_text

__all__ = ["DISCLAIMER", "EXPERIMENT_HEADINGS", "LIMITS", "Check", "Experiment", "experiments", "verify"]

DISCLAIMER = (
    "Corridor demonstrates and teaches; it is not certified for design. IMO asks for a parallel update, and "
    "this model's is shuffled. The criteria come from restatements in open-source projects, "
    "not from the standards."
)


@dataclass(frozen=True)
class Check:
    """The outcome of one verification test."""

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


def _tests(rule: str, band: Measured | None) -> list[tuple[str, str, Callable[[Rig], Result]]]:
    """The name, the criterion and the function of each test that a rule can take."""
    limited = partial(rooms.imo_4, limited=True)
    hop_only = [("IMO 4, exit limited", "The same, with outflow set to the design flow", limited)]
    walk_only = [
        ("RiMEA 5", "Each starts at their own time, within a step and a time gap", rooms.rimea_5),
        ("RiMEA 6", "All come round the corner, and no one passes through a wall", rooms.rimea_6),
        ("RiMEA 7", "The speeds walked follow the given distribution", corridors.rimea_7),
        ("RiMEA 9", "Half the exits take 1.6 to 2.4 times as long", rooms.rimea_9),
        ("RiMEA 10", "Each leaves by the exit that is assigned to them", rooms.rimea_10),
        ("RiMEA 11", "At least 52 % take the nearer exit, and some the other", rooms.rimea_11),
        ("RiMEA 12b", "The longer bottleneck takes longer", rooms.rimea_12b),
        ("RiMEA 15", "A corner's time lies between those of its shortest and longest way", rooms.rimea_15),
    ]
    return [
        ("RiMEA 1", "The mean walk takes 26 to 34 s", corridors.rimea_1),
        ("IMO 1", "The mean walk takes 40 s, to within one step", corridors.imo_1),
        ("RiMEA 4", "Report speed and flow; no threshold", corridors.rimea_4),
        ("ISO 20414 test 13", "Speed falls with density, and flow has a hump", corridors.iso_13),
        ("RiMEA 16", "Speed lies inside the 10 to 90 % band", partial(corridors.rimea_16, band=band)),
        ("IMO 4", "Flow over the whole period is at most 1.33 persons/s", rooms.imo_4),
        *(hop_only if rule == "hop" else []),
        ("RiMEA 12d", "Flow rises with width", rooms.rimea_12d),
        ("IMO 8", "The last arrival is later with each increase in counterflow", rooms.imo_8),
        *(walk_only if rule == "walk" else []),
    ]


def verify(
    band: Measured | None = None,
    *,
    crowd: Scenario | None = None,
    seed: int | None = None,
    stop: Stop = never,
    progress: Progress | None = None,
) -> list[Check]:
    """Run the tests of a crowd's rule; with no crowd, those of the presets weidmann and design-crowd.

    Of a crowd, only the way people walk counts: each test brings its own geometry.
    """
    if band is not None and (band.band is None or band.per != "m"):
        raise InputError(f"The band {band.name} must give the 10 and 90 % speeds against persons per metre.")
    presets = {f"{name}, ": load_preset(name) for name in ("weidmann", "design-crowd")}
    rigs = {label: Rig(each, seed, stop) for label, each in ({"": crowd} if crowd else presets).items()}
    work = [(label, rig, test) for label, rig in rigs.items() for test in _tests(rig.crowd.rule, band)]
    checks: list[Check] = []
    for label, rig, (name, criterion, run) in work:
        check(stop)
        try:
            measured, passed, text, settings = run(rig)
        except InputError as error:  # such as cells too large for the test's crowd to fit
            measured, passed, text, settings = None, False, f"Cannot be run: {error}", "Nothing simulated"
        if any(earlier.name == name for earlier in checks):
            name += ", walk rule"
        units = f"cell {rig.crowd.cell_size:g} m, step {rig.crowd.step_duration:g} s"
        settings += f". Crowd: {label}{rule_text(rig.crowd)}, {units}, seed {rig.crowd.seed}"
        checks.append(Check(name, measured, criterion, passed, settings, text))
        if progress:
            progress(len(checks), len(work))
    return checks
