"""Plain text in pictures, and the boxes that hold it."""

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QFontMetricsF, QPainter

from ui.views.style import Style

LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
TOP_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignTop
CENTRE = Qt.AlignmentFlag.AlignCenter


def write(
    painter: QPainter,
    style: Style,
    box: QRectF,
    text: str,
    align: Qt.AlignmentFlag = LEFT,
    role: str = "ink",
    size: float = 12,
    bold: bool = False,
    wrap: bool = False,
) -> QRectF:
    """Draw plain text, shortened or wrapped to the box; returns the room it took."""
    painter.setFont(style.font(size, bold))
    painter.setPen(style.colour(role))
    flags = align.value | Qt.TextFlag.TextDontClip.value | (Qt.TextFlag.TextWordWrap.value if wrap else 0)
    return painter.drawText(box, flags, text if wrap else style.elided(text, box.width() + 1, size, bold))


def text_height(style: Style, text: str, width: float, size: float = 12, bold: bool = False) -> float:
    """The height of a text that is wrapped to `width`."""
    metrics = QFontMetricsF(style.font(size, bold))
    return metrics.boundingRect(QRectF(0, 0, width, 1e4), Qt.TextFlag.TextWordWrap, text).height()


def equal_parts(box: QRectF, count: int, in_a_row: bool, gap: float = 0) -> list[QRectF]:
    """The box cut into a row or a column of parts, each followed by a gap."""
    if in_a_row:
        pitch = box.width() / max(count, 1)
        return [QRectF(box.left() + n * pitch, box.top(), pitch - gap, box.height()) for n in range(count)]
    pitch = box.height() / max(count, 1)
    return [QRectF(box.left(), box.top() + n * pitch, box.width(), pitch - gap) for n in range(count)]
