"""The Help menu's two pages."""

import math
from collections.abc import Iterable

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMessageBox, QWidget

from corridor.version import __version__

_ABOUT = f"""<h3>Corridor {__version__}</h3>
<p>Pedestrians in a corridor under the shuffled update, after M. Wölki, A. Schadschneider and
M. Schreckenberg, <i>Asymmetric exclusion processes with shuffled dynamics</i> (cond-mat/0509546).</p>
<p>Corridor demonstrates and teaches. It is not certified for design.</p>"""
_GUIDE = """<h3>What you see</h3>
<p>In each step everyone has one turn, in a fresh random order. With the paper's hops, a person moves up to
v_max free cells with probability p. With real walking, each has a speed and keeps a time gap.</p>
<p>On the diagram, the dots average many runs. The curve is the paper's <i>mean field</i>: it takes
the spaces between people to be independent, and so is a little low. <i>Ring theory</i> counts whole clusters
on a lane of the real length, and meets the dots. One run (diamond) keeps the lanes that
it was dealt (rings), so it settles at their mean and need not sit on the curve.</p>
<h3>Mouse</h3>
<p><b>Floor:</b> the wheel zooms, dragging pans, and a click follows a person. Click a door or a starting
area to edit it, and drag it to move or size it. Delete removes it.<br><b>Tools:</b> <i>Wall</i> and
<i>Erase</i> are dragged. <i>Door</i> and <i>Exit</i> go into the wall that you click, and a dragged exit is
an area such as a stair. <i>People</i> takes a room or an area, and then its head count.<br>
<b>Plots:</b> hover to read values; click the diagram to run a density.<br>
<b>Right-click</b> a setting to study it, or a view to save it.<br>
<b>Drop</b> a scenario, a floor plan, a table or trajectories on the window.</p>
<h3>Keys</h3><table cellpadding=2>{}</table>"""


def key_text(action: QAction) -> str:
    """An action's shortcut, written as this system's keyboard has it."""
    return action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)


def show_guide(window: QWidget, actions: Iterable[QAction]) -> None:
    """Show the guide, with the keys of all the actions in three columns."""
    cells = [
        f"<td align=right style='padding-left:12px'><b>{key_text(action)}</b></td>"
        f"<td style='white-space:nowrap'>{action.text().replace('&', '').rstrip('…')}</td>"
        for action in actions
        if not action.shortcut().isEmpty()
    ]
    rows = math.ceil(len(cells) / 3)
    table = "".join(f"<tr>{''.join(cells[row::rows])}</tr>" for row in range(rows))
    _inform(window, "Guide", _GUIDE.format(table))


def show_about(window: QWidget) -> None:
    _inform(window, "About Corridor", _ABOUT)


def _inform(window: QWidget, title: str, text: str) -> None:
    box = QMessageBox(window, text=text, windowTitle=title, iconPixmap=window.windowIcon().pixmap(64))
    box.setModal(False)
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    box.show()
