"""One step in slow motion: a piece of lane, and the same piece as the two zero-range processes."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QPointF, QRectF, QSizeF, Qt
from PySide6.QtGui import QPainter

from corridor.measure.story import LaneState, Story
from ui.views.style import Style
from ui.views.text import CENTRE, TOP_LEFT, equal_parts, write

_MOVING_SHARE = 0.6  # of a turn; the rest is a pause
_LARGEST_SITE = 40


def paint_story(painter: QPainter, box: QRectF, story: Story, style: Style, phase: float, label: str) -> None:
    """Paint a step at `phase`, from 0 to 1 through its turns. `label` names the run beside another."""
    is_wide = box.width() > 2.2 * box.height()
    needed = QSizeF(760, 230) if is_wide else QSizeF(420, 350)
    fitting = min(box.width() / needed.width(), box.height() / needed.height())
    style = replace(style, scale=min(style.scale, max(fitting, 0.85)))  # the discs need the room
    k, turn = style.scale, _turn_at(story, phase)
    painter.fillRect(box, style.colour("paper"))
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    room = box.adjusted(12 * k, 6 * k, -12 * k, -6 * k)
    cell = min(room.width() / story.cells, 54 * k, room.height() / (5 if is_wide else 7))

    last = story.first_cell + story.cells - 1
    heading = f"Step {story.step:,}, lane {story.lane}, cells {story.first_cell:,} to {last:,} →"
    write(painter, style, room, f"{label} · {heading}" if label else heading, TOP_LEFT, bold=True)
    lane = QRectF(room.left(), room.top() + 24 * k, cell * story.cells, cell)
    _draw_lane(painter, style, lane, story, turn)
    room.setTop(lane.bottom() + 6 * k)
    waiting = "No one is in this piece of lane." if story.step else "Play or step to see the first turns."
    write(painter, style, room, turn.after.text or waiting, TOP_LEFT, "red" if turn.after.text else "muted")

    room.setTop(lane.bottom() + 34 * k)
    gaps, clusters = equal_parts(room, 2, is_wide, 12 * k)
    meaning = "Sites: people. Mass: their gaps, which hop left."
    gaps = _under_heading(painter, style, gaps, "Zero-range process", meaning)
    for i, (middle, size) in enumerate(_stacks(painter, style, gaps, turn.shown.gaps, people=False)):
        _person(painter, style, middle, 0.44 * size, turn.colours[i], story.numbers[i])
    meaning = "Sites: holes. Mass: the cluster behind each."
    clusters = _under_heading(painter, style, clusters, "Generalized zero-range process", meaning)
    for middle, size in _stacks(painter, style, clusters, turn.shown.clusters, people=True):
        _hole(painter, style, middle, 0.4 * size)


class _Turn(NamedTuple):
    """The turn that is under way, between two states of the lane."""

    before: LaneState
    after: LaneState
    share: float
    """How far its move has come."""
    colours: list[str]
    """For each person: moving now, done, or still to come."""

    @property
    def shown(self) -> LaneState:
        return self.after if self.share > 0.5 else self.before


def _turn_at(story: Story, phase: float) -> _Turn:
    turns = len(story.stages) - 1
    index = min(turns, max(1, int(np.ceil(phase * turns - 1e-6))))
    before, after = story.stages[max(index - 1, 0)], story.stages[index]
    share = float(np.clip((phase * turns - index + 1) / _MOVING_SHARE, 0, 1)) if turns else 1.0
    gone = {person for earlier in story.stages[:index] for person in earlier.movers}
    colours = ["red" if i in after.movers else "muted" if i in gone else "blue" for i in range(len(after.x))]
    return _Turn(before, after, share, colours)


def _draw_lane(painter: QPainter, style: Style, lane: QRectF, story: Story, turn: _Turn) -> None:
    cell, eased = lane.height(), turn.share**2 * (3 - 2 * turn.share)
    painter.setPen(style.pen("faint"))
    painter.setBrush(style.colour("floor"))
    for column in range(story.cells):
        painter.drawRect(QRectF(lane.left() + column * cell, lane.top(), cell, cell))
    painter.save()
    painter.setClipRect(lane)
    for i, x in enumerate(turn.before.x + (turn.after.x - turn.before.x) * eased):
        for place in (x, x - story.cells) if story.whole_ring else (x,):
            middle = QPointF(lane.left() + (place + 0.5) * cell, lane.center().y())
            _person(painter, style, middle, 0.44 * cell, turn.colours[i], story.numbers[i])
    painter.restore()


def _under_heading(painter: QPainter, style: Style, room: QRectF, name: str, meaning: str) -> QRectF:
    """Write a heading, and return the room that is left."""
    write(painter, style, room, name, TOP_LEFT, bold=True)
    write(painter, style, room.translated(0, 16 * style.scale), meaning, TOP_LEFT, "muted")
    return room.adjusted(0, 36 * style.scale, 0, 0)


def _person(painter: QPainter, style: Style, middle: QPointF, radius: float, role: str, text: str) -> None:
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
    painter: QPainter, style: Style, room: QRectF, masses: NDArray, people: bool
) -> list[tuple[QPointF, float]]:
    """Pile each mass on its site; returns where the sites are, and their size."""
    pitch = min(room.width() / max(len(masses), 1), 1.3 * _LARGEST_SITE * style.scale)
    size = max(min(_LARGEST_SITE * style.scale, pitch, room.height() / 2.5), 2)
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
                _person(painter, style, middle, 0.44 * token, "blue", "")
            else:
                _hole(painter, style, middle, 0.38 * token)
    return sites
