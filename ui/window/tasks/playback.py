"""The Run menu's actions that depend on what is in sight, and pinning."""

import math

from ui.window.panels.tabs import Tabs
from ui.window.state.workspace import Workspace


class Playback:
    def __init__(self, workspace: Workspace, tabs: Tabs) -> None:
        self.workspace, self.clock, self.tabs = workspace, workspace.clock, tabs

    def play_or_pause(self) -> None:
        if not self.clock.playing:
            self.clock.play()
        else:  # at a whole step, unless its turns are being watched
            self.clock.pause_at(
                self.clock.position if self.tabs.shows_turns else math.ceil(self.clock.position)
            )

    def step(self) -> None:
        self.tabs.next_turn() if self.tabs.shows_turns else self.clock.single_step()

    def step_back(self) -> None:
        self.clock.pause_at(max(self.clock.step - 1, 0))

    def real_time(self) -> None:
        self.clock.set_rate(1 / self.workspace.runs.plans[-1].step_duration)

    def pin(self) -> None:
        """An earlier A stops running, but stays on the diagram."""
        document, overlays = self.workspace.document, self.workspace.overlays
        self.workspace.runs.show_recording(None)
        if document.pinned and document.pinned != document.scenario:
            overlays.show_curves([*overlays.curves, document.pinned])
        document.pin()

    def unpin(self) -> None:
        self.workspace.overlays.show_curves(())
        self.workspace.document.drop_a()
