"""The Run menu's actions that depend on what is in sight, and pinning."""

from ui.window.panels.tabs import Tabs
from ui.window.state.workspace import Workspace


class Playback:
    """Play, pause, step and pin, as the menu and the toolbar offer them."""

    def __init__(self, workspace: Workspace, tabs: Tabs) -> None:
        self.workspace, self.clock, self.tabs = workspace, workspace.clock, tabs

    def play_or_pause(self) -> None:
        if not self.clock.playing:
            self.clock.play()
        elif self.tabs.shows_turns:  # single turns lie between whole steps
            self.clock.pause_at(self.clock.position)
        else:
            self.clock.pause_at(self.clock.step)

    def step(self) -> None:
        if self.tabs.shows_turns:
            self.tabs.next_turn()
        else:
            self.clock.single_step()

    def step_back(self) -> None:
        self.clock.pause_at(max(self.clock.step - 1, 0))

    def real_time(self) -> None:
        self.clock.set_rate(1 / self.workspace.runs.plans[-1].step_duration)

    def pin(self) -> None:
        """Keep the present scenario as A. An earlier A stops running, but stays on the diagram."""
        document, overlays = self.workspace.document, self.workspace.overlays
        self.workspace.runs.show_recording(None)
        if document.pinned and document.pinned != document.scenario:
            overlays.show_curves([*overlays.curves, document.pinned])
        document.pin()

    def unpin(self) -> None:
        self.workspace.overlays.show_curves(())
        self.workspace.document.drop_a()
