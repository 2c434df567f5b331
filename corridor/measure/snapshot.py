"""The moment of a run that shows best what its scenario is about."""

from corridor.errors import Stop, never
from corridor.frame import Frame
from corridor.model.simulation import make_engine
from corridor.scenario import Scenario
from corridor.scenario.settings import empties

_SETTLED_SECONDS = 300
_QUEUE_STEPS = 6
_STILL_INSIDE = 0.75
_SINGLE_LANE_FRAMES = 7


def telling_frames(scenario: Scenario, stop: Stop = never) -> list[Frame]:
    """A typical frame for a still picture. For a single lane, several steps in a row."""
    engine = make_engine(scenario)
    if empties(scenario):
        for _ in range(round(_SETTLED_SECONDS / scenario.step_duration)):
            if engine.count > _STILL_INSIDE * scenario.pedestrians:
                engine.advance(1, stop)
    elif scenario.start == "jam":
        engine.advance(_QUEUE_STEPS, stop)
    else:
        engine.advance(round(_SETTLED_SECONDS / scenario.step_duration), stop)
    frames = [engine.frame()]
    while scenario.width == 1 and len(frames) < _SINGLE_LANE_FRAMES:
        engine.advance(1, stop)
        frames.append(engine.frame())
    return frames
