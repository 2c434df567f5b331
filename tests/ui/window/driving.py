"""Ways to work the window as a user would."""

from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent

LEFT = Qt.MouseButton.LeftButton


def at_rest(qtbot, window):
    qtbot.waitUntil(
        lambda: window.workspace.runs.current is not None and not window.workspace.runs.worker.busy
    )


def series(view, label):
    return next((s for panel in view.chart.panels for s in panel.series if s.marking.label == label), None)


def enter(qtbot, box, text):
    box.setFocus()
    box.selectAll()
    qtbot.keyClicks(box, text)
    qtbot.keyClick(box, Qt.Key.Key_Return)


def cell(window, x, lane):
    return window.parts.floor.picture_at().view.point(x + 0.5, lane + 0.5).toPoint()


def drop(window, *paths):
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(path) for path in paths])
    none = (Qt.MouseButton.NoButton, Qt.KeyboardModifier.NoModifier)
    window.dropEvent(QDropEvent(QPointF(), Qt.DropAction.CopyAction, data, *none))


def drag(qtbot, widget, start, end):
    qtbot.mousePress(widget, LEFT, pos=start)
    qtbot.mouseMove(widget, (start + end) / 2)
    qtbot.mouseMove(widget, end)
    qtbot.mouseRelease(widget, LEFT, pos=end)
