"""The dialogs that ask for a file, and for the steps to export to one."""

from pathlib import Path

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFileDialog, QFormLayout, QMessageBox, QWidget

from corridor.scenario import Scenario
from ui.window.state.memory import Memory
from ui.window.widgets.controls import NumberBox, plain_label


class Chooser:
    """File dialogs that start where the last one ended."""

    def __init__(self, window: QWidget, memory: Memory) -> None:
        self.window, self.memory = window, memory

    def suggest(self, name: str) -> str:
        return str(Path(self.memory.folder or Path.cwd()) / name)

    def to_open(self, title: str, kinds: str) -> list[str]:
        filters = f"{kinds};;All files (*)"
        paths, _ = QFileDialog.getOpenFileNames(self.window, title, self.suggest(""), filters)
        self._remember(paths[0] if paths else "")
        return paths

    def to_save(self, title: str, name: str, kinds: dict[str, str], confirm: bool = True) -> str:
        """Ask where to save; empty on Cancel. `kinds` describes each suffix, and one is added if missing."""
        filters = {f"{text} (*{suffix})": suffix for suffix, text in kinds.items()}
        start, listed, options = (
            self.suggest(name),
            ";;".join(filters),
            QFileDialog.Option.DontConfirmOverwrite,
        )
        path, chosen = QFileDialog.getSaveFileName(self.window, title, start, listed, options=options)
        if path and Path(path).suffix.lower() not in kinds:
            path += filters.get(chosen, next(iter(kinds)))
        if path and confirm and not self.may_replace(path):
            return ""
        self._remember(path)
        return path

    def may_replace(self, path: str) -> bool:
        if not Path(path).is_file():
            return True
        box = QMessageBox(
            QMessageBox.Icon.Question, "Replace file", f"{path} exists. Replace it?", parent=self.window
        )
        box.setTextFormat(Qt.TextFormat.PlainText)
        box.setStandardButtons(QMessageBox.StandardButton.Yes | QMessageBox.StandardButton.No)
        answer = box.exec()
        box.deleteLater()
        return answer == QMessageBox.StandardButton.Yes

    def _remember(self, path: str) -> None:
        if path:
            self.memory.folder = str(Path(path).parent)


class SpanDialog(QDialog):
    """Asks which steps of the run to export."""

    chosen = Signal(object, object)
    """The first step, and the number of steps."""

    def __init__(self, parent: QWidget, title: str, now: int, scenario: Scenario) -> None:
        super().__init__(parent, windowTitle=title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        steps = min(max(now, 100), 1000)
        self.first = NumberBox("First step", 0, 1e12, value=max(now - steps, 0))
        self.steps = NumberBox("Number of steps", 1, 1e9, value=steps)
        standard = QDialogButtonBox.StandardButton
        buttons = QDialogButtonBox(standard.Ok | standard.Cancel, accepted=self._choose, rejected=self.reject)
        form = QFormLayout(self)
        form.addRow(plain_label(f"The run on screen, with seed {scenario.seed}, is at step {now:,}."))
        for box in (self.first, self.steps):
            form.addRow(box.accessibleName(), box)
        form.addRow(buttons)

    def _choose(self) -> None:
        self.hide()
        self.chosen.emit(round(self.first.value()), round(self.steps.value()))
        self.accept()
