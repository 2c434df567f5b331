"""The playback clock. It asks the runs for moments, and drops frames rather than queue them."""

import math
import time
from bisect import bisect_left

from PySide6.QtCore import QObject, Qt, QTimer, Signal

from ui.window.state.runs import Runs

DEFAULT_RATE = 5.0
RATES = (0.05, 0.1, 0.2, 0.5, 1, 1.5, 2, 3, 4, 5, 7, 10, 15, 20, 30, 60, 120, 300, 1000, 10_000, math.inf)
_TICK_MS = 16
_SLOW = 0.05  # seconds of work for one frame


class Clock(QObject):
    """Keeps the position in time at which the runs are shown, and moves it while they play."""

    moved = Signal()
    state_changed = Signal()
    """The clock has started or paused, or its rate has changed."""
    waiting = Signal()
    """A moment is overdue. Repeats until it arrives."""

    def __init__(self, parent: QObject, runs: Runs) -> None:
        super().__init__(parent)
        self.runs = runs
        self.position = 0.0
        """Time in steps. Between two whole steps, people are on their way to the later one."""
        self.rate = DEFAULT_RATE
        """Steps per second; infinite for as fast as possible."""
        self.playing = True
        self._goal = 0.0  # the position whose moments are on their way
        self._ticked = 0.0  # the wall time of the last tick
        self._longest_leap = 1.0  # steps in one tick
        self._glide: tuple[float, float] | None = None  # the position to stop at, and the rate
        self._held = False  # paused by the program rather than the user
        self._timer = QTimer(self, interval=_TICK_MS, timerType=Qt.TimerType.PreciseTimer)
        self._timer.timeout.connect(self.tick)
        self._overdue = QTimer(self, interval=300)
        self._overdue.timeout.connect(self.waiting)
        runs.replaced.connect(self.restart)
        runs.arrived.connect(self._arrive)
        runs.worker.refused.connect(self._overdue.stop)
        runs.worker.refused.connect(self._timer.stop)

    @property
    def step(self) -> int:
        return math.ceil(self.position)

    def restart(self) -> None:
        """Go back to step 0, and play unless the user has paused."""
        self.playing = self.playing or self._held
        self._held, self._longest_leap = False, 1.0
        self.seek(0)
        self.state_changed.emit()

    def seek(self, position: float) -> None:
        self._timer.stop()
        self._glide, self.position = None, position
        self.request(position)

    def play(self) -> None:
        """Play on, or from the start if the runs have ended."""
        self.playing, self._held, self._glide = True, False, None
        if self.runs.end is not None:
            self.seek(0)
        self._keep_time()
        self.state_changed.emit()

    def pause_at(self, position: float) -> None:
        self.playing = self._held = False
        self.seek(position)
        self.state_changed.emit()

    def hold(self) -> None:
        """Pause until the user plays or changes the scenario."""
        if self.playing:
            self.playing, self._held = False, True
            self._keep_time()
            self.state_changed.emit()

    def stop_seeking(self) -> None:
        """Give up a jump to a far step, and pause at the step that has been reached."""
        reached = self.runs.progress()
        if reached is not None and self.runs.current and self.runs.worker.busy and not self._timer.isActive():
            self.pause_at(min(reached, self.step))

    def glide_to(self, position: float, rate: float) -> None:
        """Pause, and move on smoothly to a nearby moment."""
        self.playing, self._held, self._glide = False, False, (position, rate)
        self._keep_time()
        self.state_changed.emit()

    def single_step(self) -> None:
        if self._glide:  # pressed again before the last glide ended
            self.seek(math.ceil(self._glide[0]))
        self.glide_to(math.floor(self.position) + 1, rate=4)

    def set_rate(self, rate: float) -> None:
        self.rate = rate
        self.state_changed.emit()

    def set_real_time(self) -> None:
        self.set_rate(1 / self.runs.plans[-1].step_duration)

    @property
    def notch(self) -> int:
        """The place of the rate among `RATES`."""
        return bisect_left(RATES, self.rate)

    def nudge_rate(self, notches: int) -> None:
        self.set_rate(RATES[min(max(self.notch + notches, 0), len(RATES) - 1)])

    def tick(self) -> None:
        """Move on by the time that has passed, and ask for new moments if the position needs them."""
        if self.runs.worker.busy:
            return
        now = time.perf_counter()
        elapsed, self._ticked = min(now - self._ticked, 0.25), now
        limit, rate = self._glide or (math.inf, self.rate)
        leap = self._longest_leap if math.isinf(rate) else min(elapsed * rate, self._longest_leap)
        goal = min(self.position + leap, limit)
        if self.runs.cover(goal):
            return self._reach(goal)
        # Leaps grow while the runs keep up, so that even at full speed there is a picture every few ticks.
        if self.runs.seconds_taken > _SLOW:
            self._longest_leap = max(self._longest_leap / 2, 1.0)
        elif leap == self._longest_leap and self.runs.seconds_taken < _SLOW / 2:
            self._longest_leap *= 2
        self.request(goal)

    def request(self, goal: float) -> None:
        """Go to a position once its moments have been fetched, with whatever detail is wanted now."""
        self._goal = goal
        self.runs.request(goal)
        if not self._overdue.isActive():
            self._overdue.start()

    def _arrive(self) -> None:
        """Show the moments that were asked for. At the end of the runs, finish the last step and pause."""
        self._overdue.stop()
        end = self.runs.end
        if not self.playing or end is None:
            return self._reach(self._goal)
        self.hold()
        if self._goal > math.ceil(end):
            self.seek(math.ceil(end))
        else:
            self._glide = (math.ceil(end), min(self.rate, 60))
            self._reach(self._goal)

    def _reach(self, position: float) -> None:
        self.position = position
        if self._glide and position >= self._glide[0]:
            self._glide = None
        self._keep_time()
        self.moved.emit()

    def _keep_time(self) -> None:
        """Run the timer only while something moves, so that a paused window costs nothing."""
        if not ((self.playing or self._glide) and self.runs.current):
            self._timer.stop()
        elif not self._timer.isActive():
            self._ticked = time.perf_counter()
            self._timer.start()
