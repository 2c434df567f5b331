"""Lays out a report: blocks of text and drawings, stacked on A4 pages."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

from PySide6.QtCore import QRectF, QSize
from PySide6.QtGui import QPainter

from ui.export.pictures import Paint, pdf_bytes
from ui.views.style import Style
from ui.views.text import RIGHT, TOP_LEFT, text_height, write

_A4 = QSize(794, 1123)
_MARGIN, _TOP = 56, 46
WIDTH = _A4.width() - 2 * _MARGIN
_HEIGHT = _A4.height() - _TOP - _MARGIN
_LABEL, _GUTTER, _HEADING, _PADDING, _GAP = 112, 16, 38, 7, 4
_TEXT = 11
_STYLE = Style()


@dataclass(frozen=True)
class Block:
    """A strip of a page, as wide as its text, that is never split."""

    height: float
    draw: Paint


def paragraph(text: str, size: float = _TEXT, bold: bool = False, plate: str = "") -> Block:
    """Wrapped text, on a plate of that colour if one is named."""
    padding = _PADDING if plate else 0

    def draw(painter: QPainter, box: QRectF, style: Style, _: bool) -> None:
        if plate:
            painter.fillRect(box.adjusted(0, 0, 0, -_GAP), style.colour(plate))
        inner = box.adjusted(padding, padding, -padding, 0)
        write(painter, style, inner, text, TOP_LEFT, "ink", size, bold, wrap=True)

    return Block(text_height(_STYLE, text, WIDTH - 2 * padding, size, bold) + 2 * padding + _GAP, draw)


def row(label: str, texts: Sequence[str], roles: Sequence[str] = ()) -> Block:
    """A label, and a column for each text; bold, if `roles` colour them. Equal texts are written once."""
    texts, bold = texts[:1] if len(set(texts)) == 1 else texts, bool(roles)
    pitch = (WIDTH - _LABEL + _GUTTER) / len(texts)

    def draw(painter: QPainter, box: QRectF, style: Style, _: bool) -> None:
        write(painter, style, box, label, TOP_LEFT, "muted", _TEXT)
        for k, text in enumerate(texts):
            column = QRectF(box.left() + _LABEL + k * pitch, box.top(), pitch - _GUTTER, box.height())
            role = roles[k] if roles else "ink"
            write(painter, style, column, text, TOP_LEFT, role, _TEXT, bold, wrap=True)

    return Block(max(text_height(_STYLE, text, pitch - _GUTTER, _TEXT, bold) for text in texts) + _GAP, draw)


def section(heading: str, *blocks: Block) -> Block:
    """Blocks that stay on one page, under a heading."""

    def draw(painter: QPainter, box: QRectF, style: Style, _: bool) -> None:
        line = QRectF(box.left(), box.top() + 10, box.width(), 20)
        write(painter, style, line, heading, role="blue", size=13, bold=True)
        painter.fillRect(QRectF(box.left(), line.bottom() + 1, box.width(), 1), style.colour("grid"))
        _stack(painter, box.top() + _HEADING, blocks)

    return Block(_HEADING + sum(block.height for block in blocks), draw)


def _stack(painter: QPainter, top: float, blocks: Sequence[Block]) -> None:
    for block in blocks:
        block.draw(painter, QRectF(_MARGIN, top, WIDTH, block.height), _STYLE, True)
        top += block.height


def report_bytes(blocks: Sequence[Block], name: str, footer: str, record: str) -> bytes:
    """The PDF of these blocks, with as many on each page as fit."""
    pages: list[list[Block]] = [[]]
    for block in blocks:
        if pages[-1] and sum(placed.height for placed in pages[-1]) + block.height > _HEIGHT:
            pages.append([])
        pages[-1].append(block)

    def draw(number: int, painter: QPainter, box: QRectF, style: Style, _: bool) -> None:
        _stack(painter, _TOP, pages[number])
        foot = QRectF(_MARGIN, box.bottom() - 44, WIDTH, 16)
        write(painter, style, foot, footer, role="muted", size=9)
        write(painter, style, foot, f"Page {number + 1} of {len(pages)}", RIGHT, "muted", 9)

    return pdf_bytes([partial(draw, number) for number in range(len(pages))], _A4, _STYLE, name, record)
