"""One step in slow motion: a piece of lane, and the same piece as the two zero-range processes."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QPainter

from corridor.measure.story import Story
from ui.views.style import Style
from ui.views.text import CENTRE, LEFT, write


def paint_story(painter: QPainter, box: QRectF, story: Story, style: Style, phase: float = 1.0) -> None:
    """`phase` runs from 0 to 1 through the turns of the step."""
    style = replace(style, scale=min(style.scale, max(box.height() / 350, 0.85)))  # the discs need the room
    k, turns = style.scale, len(story.stages) - 1
    index = min(turns, max(1, int(np.ceil(phase * turns - 1e-6))))
    before, stage = story.stages[max(index - 1, 0)], story.stages[index]
    share = float(np.clip((phase * turns - index + 1) / 0.6, 0, 1)) if turns else 1.0
    eased = share * share * (3 - 2 * share)
    painter.fillRect(box, style.colour("paper"))
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    room = box.adjusted(12 * k, 6 * k, -12 * k, -6 * k)
    cell = min(room.width() / story.cells, 44 * k, room.height() / 7)

    def line(top: float, text: str, role: str = "ink", bold: bool = False) -> None:
        write(painter, style, QRectF(room.left(), top, room.width(), 18 * k), text, LEFT, role, 12, bold)

    last = story.first_cell + story.cells - 1
    line(
        room.top(),
        f"Step {story.step:,}, lane {story.lane}, cells {story.first_cell:,} to {last:,} →",
        bold=True,
    )
    lane = QRectF(room.left(), room.top() + 24 * k, cell * story.cells, cell)
    painter.setPen(style.pen("faint"))
    painter.setBrush(style.colour("floor"))
    for column in range(story.cells):
        painter.drawRect(QRectF(lane.left() + column * cell, lane.top(), cell, cell))
    gone = {person for earlier in story.stages[:index] for person in earlier.movers}
    roles = ["red" if i in stage.movers else "muted" if i in gone else "blue" for i in range(len(stage.x))]
    painter.save()
    painter.setClipRect(lane)
    for i, x in enumerate(before.x + (stage.x - before.x) * eased):
        for place in (x, x - story.cells) if story.whole_ring else (x,):
            middle = QPointF(lane.left() + (place + 0.5) * cell, lane.center().y())
            _person(painter, style, middle, 0.44 * cell, roles[i], story.numbers[i])
    painter.restore()
    waiting = "Play or step to see the first turns." if not story.step else "No one is in this piece of lane."
    line(lane.bottom() + 6 * k, stage.text or waiting, "red" if stage.text else "muted")

    now = stage if share > 0.5 else before
    top = lane.bottom() + 34 * k
    half = (room.bottom() - top) / 2
    line(top, "Zero-range process", bold=True)
    line(top + 16 * k, "People are sites; their gaps are the mass, and hop left.", "muted")
    sites = _stacks(
        painter, style, QRectF(room.left(), top + 36 * k, room.width(), half - 44 * k), now.gaps, cell, False
    )
    for i, (middle, size) in enumerate(sites):
        _person(painter, style, middle, 0.44 * size, roles[i], story.numbers[i])
    top += half
    line(top, "Generalized zero-range process", bold=True)
    line(top + 16 * k, "Holes are sites; the cluster behind each is the mass.", "muted")
    for middle, size in _stacks(
        painter,
        style,
        QRectF(room.left(), top + 36 * k, room.width(), half - 38 * k),
        now.clusters,
        cell,
        True,
    ):
        _hole(painter, style, middle, 0.4 * size)


def _person(
    painter: QPainter, style: Style, middle: QPointF, radius: float, role: str, text: str = ""
) -> None:
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(style.colour(role))
    painter.drawEllipse(middle, radius, radius)
    if text:
        size = radius / style.scale * min(1.05, 2.6 / len(text))
        box = QRectF(middle.x() - 2 * radius, middle.y() - radius, 4 * radius, 2 * radius)
        write(painter, style, box, text, CENTRE, "paper", size, bold=True)


def _hole(painter: QPainter, style: Style, middle: QPointF, half: float) -> None:
    painter.setPen(style.pen("muted"))
    painter.setBrush(style.colour("floor"))
    painter.drawRect(QRectF(middle.x() - half, middle.y() - half, 2 * half, 2 * half))


def _stacks(
    painter: QPainter, style: Style, room: QRectF, masses: NDArray, cell: float, people: bool
) -> list[tuple[QPointF, float]]:
    """Pile each mass on its site; returns where the sites are, and their size."""
    pitch = min(room.width() / max(len(masses), 1), 1.3 * cell)
    size = max(min(cell, pitch, room.height() / 2.5), 2)
    token = 0.5 * size
    fits = max(1, int((room.height() - size) / token))
    sites = []
    for site, mass in enumerate(masses.tolist()):
        x = room.left() + (site + 0.5) * pitch
        sites.append((QPointF(x, room.bottom() - size / 2), size))
        for level in range(min(mass, fits)):
            middle = QPointF(x, room.bottom() - size - (level + 0.5) * token)
            if mass > fits and level == fits - 1:
                box = QRectF(x - pitch, middle.y() - token / 2, 2 * pitch, token)
                write(painter, style, box, f"+{mass - level}", CENTRE, "ink", 10)
            elif people:
                _person(painter, style, middle, 0.44 * token, "blue")
            else:
                _hole(painter, style, middle, 0.38 * token)
    return sites
