"""Which tests there are, their criteria, and how they are run."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

from corridor.errors import InputError, Progress, Stop, check, never
from corridor.files.measured import Measured
from corridor.presets import load_preset
from corridor.safety.verification import corridors, rooms
from corridor.safety.verification.rig import Result, Rig
from corridor.scenario import Scenario

DISCLAIMER = (
    "Corridor demonstrates and teaches; it is not certified for design. IMO asks for a parallel update, and "
    "this model's is shuffled. The criteria come from restatements in open-source projects, "
    "not from the standards."
)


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


class _Test(NamedTuple):
    name: str
    criterion: str
    run: Callable[[Rig], Result]
    rules: tuple[str, ...] = ("hop", "walk")


def _tests(band: Measured | None) -> list[_Test]:
    limited = partial(rooms.imo_4, limited=True)
    return [
        _Test("RiMEA 1", "The mean walk takes 26 to 34 s", corridors.rimea_1),
        _Test("IMO 1", "The mean walk takes 40 s, to within one step", corridors.imo_1),
        _Test("RiMEA 4", "Report speed and flow; no threshold", corridors.rimea_4),
        _Test("ISO 20414 test 13", "Speed falls with density, and flow has a hump", corridors.iso_13),
        _Test("RiMEA 16", "Speed lies inside the 10 to 90 % band", partial(corridors.rimea_16, band=band)),
        _Test("IMO 4", "Flow over the whole period is at most 1.33 persons/s", rooms.imo_4),
        _Test("IMO 4, exit limited", "The same, with outflow set to the design flow", limited, ("hop",)),
        _Test("RiMEA 12d", "Flow rises with width", rooms.rimea_12d),
        _Test("IMO 8", "The last arrival is later with each increase in counterflow", rooms.imo_8),
        _Test(
            "RiMEA 5", "Each starts at their own time, within a step and a time gap", rooms.rimea_5, ("walk",)
        ),
        _Test(
            "RiMEA 6", "All come round the corner, and no one passes through a wall", rooms.rimea_6, ("walk",)
        ),
        _Test("RiMEA 7", "The speeds walked follow the given distribution", corridors.rimea_7, ("walk",)),
        _Test("RiMEA 9", "Half the exits take 1.6 to 2.4 times as long", rooms.rimea_9, ("walk",)),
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
    crowds = (
        {"": crowd} if crowd else {f"{name}, ": load_preset(name) for name in ("weidmann", "design-crowd")}
    )
    rigs = {label: Rig(scenario, seed, stop) for label, scenario in crowds.items()}
    work = [(test, label) for label in rigs for test in _tests(band) if rigs[label].crowd.rule in test.rules]
    checks: list[Check] = []
    for test, label in work:
        check(stop)
        try:
            measured, passed, text, settings = test.run(rigs[label])
        except InputError as error:  # such as cells too large for the test's crowd to fit
            measured, passed, text, settings = None, False, f"Cannot be run: {error}", "Nothing simulated"
        repeated = any(earlier.name == test.name for earlier in checks)
        name = f"{test.name}, walk rule" if repeated else test.name
        settings = f"{settings}. Crowd: {label}{rigs[label].crowd_text}"
        checks.append(Check(name, measured, test.criterion, passed, settings, text))
        if progress:
            progress(len(checks), len(work))
    return checks
