"""The presets, grouped by use, each with a picture and the question that it answers."""

from collections.abc import Sequence
from functools import partial

import numpy as np
from PySide6.QtCore import QMargins, QRectF, QSize, Qt, Signal
from PySide6.QtGui import QFocusEvent, QKeyEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QAbstractButton, QButtonGroup, QDialog, QLabel, QLayout, QScrollArea, QWidget

from corridor.frame import Frame
from corridor.measure.single import telling_frames
from corridor.presets import USES, PresetNotes, gallery, load_preset
from corridor.scenario.checks import engine_of
from ui.views.floor.margins import margins
from ui.views.floor.picture import FloorPicture, FloorScene
from ui.views.settings import Camera, ViewSettings, colouring_for
from ui.views.style import Style
from ui.views.text import CENTRE, TOP_LEFT, write
from ui.window.background.worker import Job, Worker
from ui.window.state.view import View
from ui.window.widgets.controls import Section
from ui.window.widgets.layouts import NO_MARGINS, STRETCH, hbox, vbox

_LARGEST_CELL, _THIN_LINES, _FAINTEST = 9.0, 0.5, 0.3  # of a card's picture
_STRETCH = 10  # cells over which a crowd's density is taken
_CARD = QSize(228, 170)
_PICTURE_HEIGHT, _PADDING, _GAP = 86, 10, 8
_MOST_COLUMNS, _TALLEST = 5, 980
_AROUND = QSize(70, 70)  # room for the scroll bar, the margins and the window's frame
# At a first start the lanes are compiled already, and the floor is being compiled by another process.
_ENGINE_ORDER = ("lanes", "walk", "floor")


def _paint_run(painter: QPainter, box: QRectF, frames: Sequence[Frame], colouring: str, dark: bool) -> None:
    """Draw a run's frames into the box. Several stand one below the other, the earlier ones fainter."""
    style, height = Style(dark, _THIN_LINES), box.height() / len(frames)
    middle = _busiest_place(frames[-1])
    painter.save()
    painter.setClipRect(box.adjusted(-6, -6, 6, 6))  # there is no room for the names of exits
    for row, frame in enumerate(frames):
        plan = frame.plan
        room = QRectF(box.left(), box.top() + row * height, box.width(), height)
        cell = min(height / plan.width, _LARGEST_CELL)
        settings = ViewSettings(colouring=colouring, camera=Camera(x=middle))
        extent = (room.width() / cell, room.height() / cell)
        picture = FloorPicture(room + margins(plan, style), FloorScene(frame), settings, style, extent)
        painter.setOpacity(_FAINTEST + (1 - _FAINTEST) * (row + 1) / len(frames))
        if len(frames) == 1:
            picture.draw_outer_walls(painter)
        picture.draw_floor(painter)
    painter.restore()


def _busiest_place(frame: Frame) -> float:
    """The x to look at: the middle of the walls, or else the front of the densest crowd."""
    plan = frame.plan
    if plan.walls:
        return float(np.mean([x + along / 2 for x, _, along, _ in plan.walls]))
    counts = np.bincount(frame.cells[0], minlength=plan.length)
    more_behind_than_ahead = np.convolve(counts, np.repeat([-1, 1], _STRETCH), "valid")
    return float(_STRETCH + np.argmax(more_behind_than_ahead))


class Card(QAbstractButton):
    """A preset as a button: its picture, its title and its question."""

    focused = Signal()

    def __init__(self, notes: PresetNotes, view: View) -> None:
        super().__init__(accessibleDescription=notes.question, toolTip=f"<p>{notes.watch}</p>")
        self.notes, self.view, self.scenario = notes, view, load_preset(notes.name)
        self.frames: Sequence[Frame] = ()
        self.setAccessibleName(self.scenario.title)
        self.setFixedSize(_CARD)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.setAttribute(Qt.WidgetAttribute.WA_Hover)

    def show_frames(self, frames: Sequence[Frame]) -> None:
        self.frames = frames
        self.update()

    def paintEvent(self, _: QPaintEvent) -> None:
        style = Style(self.view.settings.dark)
        inside = QRectF(self.rect().marginsRemoved(QMargins() + _PADDING))
        picture = QRectF(inside.left(), inside.top(), inside.width(), _PICTURE_HEIGHT)
        title = inside.adjusted(0, _PICTURE_HEIGHT + 7, 0, 0)
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(style.pen("blue", 2) if self.hasFocus() else style.pen("faint", alpha=0.5))
            painter.setBrush(style.colour("hint" if self.underMouse() else "paper"))
            painter.drawRoundedRect(QRectF(self.rect()).adjusted(1, 1, -1, -1), 6, 6)
            if self.frames:
                _paint_run(painter, picture, self.frames, colouring_for(self.scenario), style.dark)
            else:
                painter.fillRect(picture, style.colour("floor"))
                write(painter, style, picture, "Simulating…", CENTRE, "muted")
            taken = write(painter, style, title, self.scenario.title, TOP_LEFT, bold=True, wrap=True)
            question = title.adjusted(0, taken.height() + 2, 0, 0)
            write(painter, style, question, self.notes.question, TOP_LEFT, "muted", wrap=True)

    def focusInEvent(self, event: QFocusEvent) -> None:
        super().focusInEvent(event)
        if event.reason() != Qt.FocusReason.MouseFocusReason:  # scrolling would take the card from the click
            self.focused.emit()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.click()
        else:
            super().keyPressEvent(event)


def _grid(cards: Sequence[Card], columns: int) -> QLayout:
    rows = (hbox(*cards[first : first + columns], STRETCH) for first in range(0, len(cards), columns))
    return vbox(*rows, spacing=_GAP)


class Gallery(QDialog):
    """The dialog with all the cards. The floors of the hop rule come last, folded away."""

    chosen = Signal(str)

    def __init__(self, window: QWidget, view: View) -> None:
        super().__init__(window, windowTitle="Presets")
        self.cards = {notes.name: Card(notes, view) for notes in gallery()}
        self.hop_floors = Section("Walls, groups and open ends under the paper's hops", unfolded=False)
        self.hop_floors.heading.clicked.connect(self._make_pictures)
        self.worker = Worker(self, "gallery")
        room = window.screen().availableSize() - _AROUND
        columns = min(max(room.width() // (_CARD.width() + _GAP), 1), _MOST_COLUMNS)
        self.page = QScrollArea(widgetResizable=True, frameShape=QScrollArea.Shape.NoFrame)
        self.page.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.page.setWidget(sheet := self._sheet(columns))
        vbox(self.page, on=self, margins=NO_MARGINS)
        self.setFixedWidth(sheet.sizeHint().width() + self.page.verticalScrollBar().sizeHint().width())
        self.resize(self.width(), min(room.height(), _TALLEST))
        group = QButtonGroup(self, exclusive=False)  # within a group, arrow keys move the focus
        for name, card in self.cards.items():
            group.addButton(card)
            card.clicked.connect(partial(self._choose, name))
            card.focused.connect(partial(self.page.ensureWidgetVisible, card, 0, 60))
        self.page.verticalScrollBar().rangeChanged.connect(self._scroll_to_unfolded)
        self.finished.connect(self.worker.cancel)

    def begin(self) -> None:
        """Open the dialog at once. The pictures follow."""
        self.show()
        self.raise_()
        self.activateWindow()
        self._make_pictures()

    def _scroll_to_unfolded(self) -> None:
        if self.hop_floors.unfolded:
            self.page.ensureWidgetVisible(self.hop_floors, 0, 0)

    def _make_pictures(self) -> None:
        missing = [card for card in self.cards.values() if card.isVisible() and not card.frames]
        missing.sort(key=lambda card: _ENGINE_ORDER.index(engine_of(card.scenario)))

        def simulate(job: Job) -> None:
            for card in missing:
                job.send(card.show_frames, telling_frames(card.scenario, job.stop))

        self.worker.submit(simulate, lambda _: None)

    def _sheet(self, columns: int) -> QWidget:
        """The page of cards, under their headings."""
        sheet = QWidget()
        column = vbox(on=sheet)
        folded = [card for card in self.cards.values() if engine_of(card.scenario) == "floor"]
        for use, heading in USES.items():
            cards = [card for card in self.cards.values() if card.notes.use == use and card not in folded]
            column.addWidget(QLabel(f"<h3>{heading}</h3>"))
            column.addLayout(_grid(cards, columns))
        self.hop_floors.rows.setContentsMargins(0, 0, 0, 0)
        self.hop_floors.rows.addLayout(_grid(folded, columns))
        column.addWidget(self.hop_floors)
        column.addStretch()
        return sheet

    def _choose(self, name: str, *_: object) -> None:
        self.accept()
        self.chosen.emit(name)
