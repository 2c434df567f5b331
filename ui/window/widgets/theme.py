"""The look of the widgets, and the icons, which are drawn so that they suit any theme and scale."""

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QIcon, QPainter, QPalette, QPen, QPixmap
from PySide6.QtWidgets import QApplication

from ui.views.style import Style

_Role = QPalette.ColorRole
_PALETTE = {
    "panel": [_Role.Window, _Role.AlternateBase],
    "paper": [_Role.Base, _Role.HighlightedText],
    "control": [_Role.Button, _Role.ToolTipBase],
    "ink": [_Role.WindowText, _Role.Text, _Role.ButtonText, _Role.ToolTipText],
    "muted": [_Role.PlaceholderText],
    "blue": [_Role.Highlight, _Role.Accent, _Role.Link],
}
# The middles and the radius of discs.
_DISCS: dict[str, tuple[list[tuple[float, float]], float]] = {
    "seed": ([(8.5, 8.5), (12, 12), (15.5, 15.5)], 1.6),
    "people": ([(6, 7), (18, 8), (11, 18)], 4),
}
# Outlines on a 24 × 24 grid.
_SHAPES: dict[str, list[list[tuple[float, float]]]] = {
    "play": [[(7, 4), (20, 12), (7, 20)]],
    "pause": [[(6, 5), (10, 5), (10, 19), (6, 19)], [(14, 5), (18, 5), (18, 19), (14, 19)]],
    "step": [[(5, 5), (15, 12), (5, 19)], [(16, 5), (19, 5), (19, 19), (16, 19)]],
    "restart": [[(4, 4), (11, 10), (3, 12)]],
    "wall": [[(2, 4), (13, 4), (22, 18), (19, 20), (11, 8), (2, 8)]],
    "erase": [
        [(14, 3), (22, 11), (16, 17), (8, 9)],
        [(6.5, 10.5), (14.5, 18.5), (12, 21), (7, 21), (1.5, 15.5)],
    ],
    "door": [[(0, 17), (6, 17), (6, 4), (8, 4), (8, 21), (0, 21)], [(19, 17), (24, 17), (24, 21), (19, 21)]],
    "exit": [
        [(8, 1), (12, 1), (12, 7), (8, 7)],
        [(8, 17), (12, 17), (12, 23), (8, 23)],
        [(2, 10.5), (15, 10.5), (15, 6), (23, 12), (15, 18), (15, 13.5), (2, 13.5)],
    ],
}


def apply_theme(style: Style) -> None:
    palette = QPalette(style.colour("control"), style.colour("panel"))
    for name, roles in _PALETTE.items():
        for role in roles:
            palette.setColor(role, style.colour(name))
    for role in (_Role.WindowText, _Role.Text, _Role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, role, style.colour("faint"))
    if QApplication.style().name() != "fusion":
        QApplication.setStyle("fusion")
    QApplication.setPalette(palette)


def _canvas(size: int, grid: int) -> tuple[QPixmap, QPainter]:
    """A clear square of `size` pixels, and a painter for which its side is `grid`."""
    pixmap = QPixmap(size, size)
    pixmap.fill(Qt.GlobalColor.transparent)
    painter = QPainter(pixmap)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.scale(size / grid, size / grid)
    painter.setPen(Qt.PenStyle.NoPen)
    return pixmap, painter


def tool_icon(name: str, style: Style) -> QIcon:
    pixmap, painter = _canvas(72, 24)
    painter.setBrush(style.colour("ink"))
    for outline in _SHAPES.get(name, ()):
        painter.drawPolygon([QPointF(*corner) for corner in outline])
    middles, radius = _DISCS.get(name, ([], 0))
    for middle in middles:
        painter.drawEllipse(QPointF(*middle), radius, radius)
    painter.setPen(QPen(style.colour("ink"), 2.2))
    painter.setBrush(Qt.BrushStyle.NoBrush)
    if name == "seed":
        painter.drawRoundedRect(QRectF(4, 4, 16, 16), 3, 3)
    elif name == "restart":
        painter.drawArc(QRectF(5.5, 5.5, 14, 14), 205 * 16, 300 * 16)
    elif name == "door":
        painter.setPen(QPen(style.colour("ink"), 1.2))
        painter.drawArc(QRectF(-5.5, 4.5, 25, 25), 0, 90 * 16)
    painter.end()
    return QIcon(pixmap)


def program_icon() -> QIcon:
    pixmap, painter = _canvas(128, 32)
    painter.setBrush(QColor("#1b2330"))
    painter.drawRoundedRect(QRectF(0, 0, 32, 32), 6, 6)
    for y in (4.5, 25.5):
        painter.fillRect(QRectF(3, y, 26, 2), QColor("#e9edf3"))
    for x, y, moving in ((7, 12, 0), (14.5, 12, 0), (25, 12, 1), (10, 20, 1), (21, 20, 1)):
        painter.setBrush(QColor("#56b4e9" if moving else "#ff8442"))
        painter.drawEllipse(QPointF(x, y), 3.3, 3.3)
    painter.end()
    return QIcon(pixmap)
