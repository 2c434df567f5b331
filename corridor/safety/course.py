"""The course of one evacuation, looked at in even intervals: who is left, and how crowded they are."""

import math
from dataclasses import dataclass

from corridor.errors import Stop, never
from corridor.measure.clearing import steps_with_people
from corridor.model.engine import Engine
from corridor.model.simulation import make_engine
from corridor.safety.crowding import Crowding, CrowdingLog, crowding_of
from corridor.scenario import Scenario

_LOOKS = 80
"""Looking costs more than walking, so a run is looked at about this often, however long it is."""


@dataclass(frozen=True)
class Course:
    remaining: list[int]
    """The people inside at step 0 and after each interval."""
    crowding: CrowdingLog | None


def look_interval(steps: float) -> int:
    """The steps between two looks at a run of so many steps."""
    return max(1, math.ceil(steps / _LOOKS))


def follow(engine: Engine, interval: int, last_step: int, with_crowding: bool, stop: Stop) -> Course:
    """Run from step 0 until the floor is empty, or to `last_step`."""
    remaining, log = [engine.count], CrowdingLog(engine.plan) if with_crowding else None
    while remaining[-1] and engine.time < last_step:
        frame, start = engine.frame() if log else None, engine.time
        engine.advance(min(interval, last_step - start), stop)
        remaining.append(engine.count)
        if log and frame:
            end = engine.time if engine.count else engine.clearing_steps
            log.add(frame, (end - start) * engine.scenario.step_duration)
    return Course(remaining, log)


def crowding_of_run(scenario: Scenario, steps: int, stop: Stop = never) -> Crowding:
    """The worst crowding in the first steps of the scenario's own run."""
    engine, interval = make_engine(scenario), look_interval(steps_with_people(scenario, steps, stop))
    log = follow(engine, interval, steps, True, stop).crowding
    assert log
    return crowding_of([log], engine.plan)
