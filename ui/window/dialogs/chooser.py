"""The dialogs that ask for a file."""

from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFileDialog, QMessageBox, QWidget

from ui.window.state.memory import Memory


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
