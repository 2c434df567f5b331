"""The presets, grouped by use, each with a picture and the question that it answers."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import QMargins, QRectF, QSize, Qt, Signal
from PySide6.QtGui import QFocusEvent, QKeyEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import (
    QAbstractButton,
    QButtonGroup,
    QDialog,
    QFrame,
    QGridLayout,
    QLabel,
    QScrollArea,
    QVBoxLayout,
    QWidget,
)

from corridor.frame import Frame
from corridor.measure.snapshot import telling_frames
from corridor.presets import USES, PresetNotes, gallery, load_preset
from corridor.scenario.checks import engine_of
from ui.views.floor.thumbnail import paint_thumbnail
from ui.views.settings import colouring_for
from ui.views.style import Style
from ui.views.text import CENTRE, write
from ui.window.background.worker import Job, Worker
from ui.window.state.view import View

_CARD = QSize(228, 170)
_PICTURE_HEIGHT, _PADDING, _GAP = 86, 10, 8
_MOST_COLUMNS, _TALLEST = 5, 980
_AROUND = QSize(70, 70)  # room for the scroll bar, the margins and the window's frame
_TOP_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignTop
# At a first start the lanes are compiled already, and the floor is being compiled by another process.
_ENGINE_ORDER = ("lanes", "walk", "floor")


class Card(QAbstractButton):
    focused = Signal()

    def __init__(self, notes: PresetNotes, view: View) -> None:
        super().__init__()
        self.notes, self.view, self.scenario = notes, view, load_preset(notes.name)
        self.frames: Sequence[Frame] = ()
        self.setAccessibleName(self.scenario.title)
        self.setAccessibleDescription(notes.question)
        self.setToolTip(f"<p>{notes.watch}</p>")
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
                paint_thumbnail(painter, picture, self.frames, colouring_for(self.scenario), style.dark)
            else:
                painter.fillRect(picture, style.colour("floor"))
                write(painter, style, picture, "Simulating…", CENTRE, "muted")
            taken = write(painter, style, title, self.scenario.title, _TOP_LEFT, bold=True, wrap=True)
            question = title.adjusted(0, taken.height() + 2, 0, 0)
            write(painter, style, question, self.notes.question, _TOP_LEFT, "muted", wrap=True)

    def focusInEvent(self, event: QFocusEvent) -> None:
        super().focusInEvent(event)
        if event.reason() != Qt.FocusReason.MouseFocusReason:  # scrolling would take the card from the click
            self.focused.emit()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.click()
        else:
            super().keyPressEvent(event)


class Gallery(QDialog):
    chosen = Signal(str)

    def __init__(self, window: QWidget, view: View) -> None:
        super().__init__(window)
        self.setWindowTitle("Presets")
        self.cards = {notes.name: Card(notes, view) for notes in gallery()}
        self.worker = Worker(self, "gallery")
        room = window.screen().availableSize() - _AROUND
        columns = min(max(room.width() // (_CARD.width() + _GAP), 1), _MOST_COLUMNS)
        self.page = QScrollArea(widgetResizable=True)
        self.page.setFrameShape(QFrame.Shape.NoFrame)
        self.page.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.page.setWidget(sheet := self._sheet(columns))
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.page)
        self.setFixedWidth(sheet.sizeHint().width() + self.page.verticalScrollBar().sizeHint().width())
        self.resize(self.width(), min(room.height(), _TALLEST))
        group = QButtonGroup(self, exclusive=False)  # within a group, arrow keys move the focus
        for name, card in self.cards.items():
            group.addButton(card)
            card.clicked.connect(partial(self._choose, name))
            card.focused.connect(partial(self.page.ensureWidgetVisible, card, 0, 60))
        self.finished.connect(self.worker.cancel)

    def begin(self) -> None:
        """Open at once. The pictures follow."""
        self.show()
        self.raise_()
        self.activateWindow()
        missing = [card for card in self.cards.values() if not card.frames]
        missing.sort(key=lambda card: _ENGINE_ORDER.index(engine_of(card.scenario)))

        def simulate(job: Job) -> None:
            for card in missing:
                job.tell(card.show_frames, telling_frames(card.scenario, job.stop))

        self.worker.submit(simulate, lambda _: None)

    def _sheet(self, columns: int) -> QWidget:
        sheet = QWidget()
        grid = QGridLayout(sheet)
        grid.setSpacing(_GAP)
        for use, heading in USES.items():
            grid.addWidget(QLabel(f"<h3>{heading}</h3>"), grid.rowCount(), 0, 1, columns)
            first_row = grid.rowCount()
            for place, card in enumerate(card for card in self.cards.values() if card.notes.use == use):
                grid.addWidget(card, first_row + place // columns, place % columns)
        grid.setRowStretch(grid.rowCount(), 1)
        return sheet

    def _choose(self, name: str, *_: object) -> None:
        self.accept()
        self.chosen.emit(name)
