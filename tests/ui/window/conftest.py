import pytest
from PySide6.QtWidgets import QFileDialog, QMessageBox


@pytest.fixture
def answer(monkeypatch):
    """Sets what the next file dialog returns."""

    def choose(path):
        monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_, **__: (str(path), ""))
        return path

    return choose


@pytest.fixture
def questions(monkeypatch):
    """The texts of the message boxes that came up. Set `.reply` to the name of the button to press."""

    class Asked(list):
        reply = "Cancel"

    asked = Asked()
    monkeypatch.setattr(
        QMessageBox, "exec", lambda box: asked.append(box.text()) or QMessageBox.StandardButton[asked.reply]
    )
    return asked
