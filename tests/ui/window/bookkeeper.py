"""Checks from the outside that a window loses no work, and that a saved file holds what the user set."""

from contextlib import suppress

from PySide6.QtWidgets import QMessageBox

import corridor
from ui.window.state import document as document_module

WORK = ("walls", "doors", "groups", "title", "drawing")
Button = QMessageBox.StandardButton


def work_of(scenario):
    return tuple(getattr(scenario, name, None) for name in WORK)


class Bookkeeper:
    """Whatever was drawn is on screen, within reach of undo, in a file, or was discarded when asked.

    Editing or undoing replaces a side's work on purpose. In every other way that it goes, it is owed.
    """

    def __init__(self, window, folder, patch=setattr):
        self.document, self.folder = window.workspace.document, folder
        self.drawn = {}  # each piece of work, and the forms that it had before sliders were moved
        self.owed, self.answers, self.faults = set(), [], []
        self.set_by_user = {self.document.scenario}
        self.shown, self.doing = self.on_screen(), []
        self.document.changed.connect(self.changed)
        for name in ("change", "drag", "adopt", "begin", "pin", "swap", "drop_a", "drop_b"):
            self.watch(self.document, name)
        timer = window.parts.studies.live_tour._timer
        timer.timeout.disconnect()
        timer.timeout.connect(self.watch(window.parts.studies.live_tour, "tick"))

        def save(scenario, path):
            corridor.save_scenario(scenario, path)
            if corridor.load_scenario(path) not in self.set_by_user:
                self.faults.append(f"{path.name} holds settings that the user did not make.")

        patch(document_module, "save_scenario", save)

    def watch(self, owner, name):
        method = getattr(owner, name)

        def watched(*arguments, **settings):
            self.doing.append((name, bool(settings.keys() & WORK)))
            try:
                return method(*arguments, **settings)
            finally:
                self.doing.pop()

        setattr(owner, name, watched)
        return watched

    def on_screen(self):
        return [work_of(each) for each in (self.document.scenario, self.document.pinned) if each]

    def changed(self):
        names = [name for name, _ in self.doing]
        before, self.shown = self.shown, self.on_screen()
        if "tick" not in names:
            self.set_by_user.add(self.document.scenario)
        if any(draws for _, draws in self.doing) and any(self.shown[0]):
            self.drawn[self.shown[0]] = {self.shown[0]}
        elif {"change", "drag", "adopt"} & set(names):
            if before[0] in self.drawn and any(self.shown[0]):
                self.drawn[self.shown[0]] = self.drawn[before[0]] | {self.shown[0]}
        elif names:
            self.owed |= {work for work in before if work in self.drawn}
        self.owed -= set(self.shown)
        if "begin" in names and self.shown[0] not in self.shown[1:]:
            self.drawn.pop(self.shown[0], None)  # it comes from a preset or a file this time

    def within_undo(self):
        history = self.document.history
        versions = [history.command(index).before for index in range(history.index())]
        sides = [side for version in versions for side in (version.present, version.pinned) if side]
        return {work_of(side.draft.scenario) for side in sides}

    def not_in_a_file(self, works):
        stored = set()
        for path in self.folder.glob("*.toml") if works else ():
            with suppress(ValueError):
                stored.add(work_of(corridor.load_scenario(path)))
        return {work for work in works if not stored & self.drawn.get(work, {work})}

    def check(self, quitting=False):
        """Call this after each move. `answers` holds the buttons that were pressed during it."""
        if quitting:
            gone = self.owed | {work for work in self.shown if work in self.drawn}
        else:
            gone = self.owed - self.within_undo() if self.owed else set()
            self.owed -= gone
        lost = self.not_in_a_file(gone)
        if len(lost) > self.answers.count(Button.Discard) and Button.NoToAll not in self.answers:
            self.faults.append(f"Work was lost {'at quitting' if quitting else 'in a move'}.")
        for work in set() if quitting else gone:
            self.drawn.pop(work, None)
        self.answers.clear()
