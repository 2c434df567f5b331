"""A recording as a `Source` of moments, like a simulated `Timeline`."""

from corridor.errors import Stop, never
from corridor.frame import Frame
from corridor.measure.moment import Detail, Moment
from corridor.measure.recordings.recording import Recording

_FRAME_ALONE = Detail()


class Replay:
    """Plays a recording, and keeps the frames of the trail from one call to the next."""

    def __init__(self, recording: Recording) -> None:
        self.recording = recording
        self.plan = recording.plan
        self._trail: dict[int, Frame] = {}

    def at(self, step: int, detail: Detail = _FRAME_ALONE, stop: Stop = never) -> Moment:
        """Return the moment at `step`, or the last one. Any step is reached at once."""
        last = self.recording.last_step
        step = min(step, last)
        steps = range(max(0, step - detail.trail_steps + 1), step + 1)
        self._trail = {at: self._trail.get(at) or self.recording.frame(at) for at in steps}
        frame = self._trail.get(step) or self.recording.frame(step)
        return Moment(frame, last, tuple(self._trail.values()), ended=last if step == last else None)
