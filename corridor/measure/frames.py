"""The frames of a run, one step after another."""

from collections.abc import Iterator

from corridor.errors import Progress, Stop, check, never
from corridor.frame import Frame
from corridor.model.simulation import make_engine
from corridor.scenario import Scenario


def run_frames(
    scenario: Scenario, first_step: int, steps: int, stop: Stop = never, progress: Progress | None = None
) -> Iterator[Frame]:
    """The frame at `first_step`, and one for each of the `steps` that follow."""
    engine = make_engine(scenario)
    engine.advance(first_step, stop)
    for done in range(steps + 1):
        check(stop)
        engine.advance(1 if done else 0)
        yield engine.frame()
        if progress:
            progress(done, steps)
