"""The start, length and pace that suit a clip, wherever the user leaves them open."""

import math
from dataclasses import replace
from itertools import count

from corridor.errors import Stop
from corridor.measure.cost import default_warmup
from corridor.measure.story import CELLS
from corridor.measure.tour import clearing_pace
from corridor.scenario import Scenario
from corridor.scenario.groups import directions_of
from ui.export.clip import MAX_SECONDS, MAX_STEPS_PER_SECOND, Clip
from ui.export.film.inputs import ClipInput

HOLD_SECONDS = 3
"""How long a clip stays on the empty floor."""
_LONGEST_EVACUATION = 40  # seconds of film
_TURNS_PER_SECOND = 1.0


def usual_first_step(source: ClipInput, layout: str) -> int:
    """A plain ring beside its diagram starts after the warm-up, so that its marks lie on the curve."""
    shows_marks = layout == "diagram" and not source.tour and not source.has_recording
    if not shows_marks or not all(map(_is_plain_ring, source.scenarios)):
        return 0
    seconds = max(default_warmup(scenario) * scenario.step_duration for scenario in source.scenarios)
    return round(seconds / source.step_duration)


def _is_plain_ring(scenario: Scenario) -> bool:
    """Whether the start is of no interest. It is, where a jam dissolves or queues and streams form."""
    is_one_way = len(directions_of(scenario)) == 1
    return scenario.ends == "periodic" and scenario.start != "jam" and not scenario.walls and is_one_way


def with_usual_pace(source: ClipInput, clip: Clip, stop: Stop) -> Clip:
    """Slow single turns down, speed the evacuations of a tour up, and let real people walk in real time."""
    pace = clip.steps_per_second
    if clip.layout == "step":
        turns = max(min(CELLS, scenario.length) * scenario.density for scenario in source.scenarios)
        pace = _TURNS_PER_SECOND / max(turns, 2)
    elif source.tour and source.tour.evacuates:
        pace = min(clearing_pace(source.tour, clip.seconds, stop), MAX_STEPS_PER_SECOND)
    elif source.has_real_people:
        pace = 1 / source.step_duration
    return replace(clip, steps_per_second=pace)


def through_to_end(clip: Clip, last_step: float, step_duration: float) -> Clip:
    """Make the clip run to `last_step` and hold there.

    With `fits_pace` it plays in real time, or at a round multiple of that if it would be long.
    """
    steps, pace = max(last_step - clip.first_step, 0), clip.steps_per_second
    if clip.fits_pace:
        speed_ups = (digit * 10**power for power in count() for digit in (1, 2, 3, 5))
        speed_up = next(each for each in speed_ups if steps * step_duration / each <= _LONGEST_EVACUATION)
        pace = min(speed_up / step_duration, MAX_STEPS_PER_SECOND)
    seconds = min(math.ceil(steps / pace) + HOLD_SECONDS, MAX_SECONDS)
    return replace(clip, seconds=float(seconds), steps_per_second=pace)
