"""Colours, type and sizes. Hues are those of Okabe and Ito, which colour-blind people can tell apart."""

from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPen

# Role: (light, dark).
_COLOURS = {
    "paper": ("#ffffff", "#14181f"),
    "panel": ("#f2f4f7", "#262d39"),
    "control": ("#ffffff", "#323b49"),
    "ink": ("#1b2330", "#e9edf3"),
    "muted": ("#586374", "#a3aebe"),
    "faint": ("#a9b2bf", "#647083"),
    "grid": ("#e6e9ee", "#28303b"),
    "floor": ("#f0f2f6", "#212833"),
    "wall": ("#3a4452", "#94a0b2"),
    "hint": ("#e1eff9", "#1d3447"),
    "warning": ("#fde8d2", "#4d3018"),
    "blue": ("#0072b2", "#56b4e9"),
    "red": ("#d55e00", "#ff8442"),
    "green": ("#009e73", "#2fc99c"),
    "orange": ("#dd9500", "#f2b93b"),
    "purple": ("#b0559a", "#de8fc2"),
    "sky": ("#4aa8de", "#b5e0f8"),
    "olive": ("#857a00", "#e8dd4a"),
    # Levels of service, from blue to red.
    "A": ("#91bfdb", "#2f6690"),
    "B": ("#cbe4f0", "#4a8296"),
    "C": ("#fbf5b5", "#8a8a55"),
    "D": ("#fdd685", "#a07c32"),
    "E": ("#f9a26c", "#ad5a2c"),
    "F": ("#e5675a", "#9e2f35"),
}
SERIES = ("blue", "red", "green", "purple", "orange", "sky", "olive", "muted")
_RAMPS = {
    "speed": (("#e8710a", "#b0559a", "#0b6bb8"), ("#ff8f3d", "#d98ac4", "#5cb8f0")),
    "density": (
        ("#f6f8fb", "#b5dbe6", "#4aa3c4", "#225ea8", "#0d1b52"),
        ("#171d2b", "#2b4d80", "#2a8f9c", "#7fce7a", "#f7ea5a"),
    ),
}
_DASHES = {"solid": [], "dashed": [4.0, 2.5], "dotted": [1.0, 2.0], "dash-dot": [5.0, 2.0, 1.0, 2.0]}


@cache
def _font(pixels: int, bold: bool) -> QFont:
    font = QFont()
    font.setPixelSize(pixels)
    font.setBold(bold)
    return font


@cache
def _ramp(colours: tuple[str, ...], count: int) -> NDArray[np.uint8]:
    stops = np.array([list(bytes.fromhex(colour[1:])) for colour in colours])
    at = np.linspace(0, len(stops) - 1, count)
    return np.stack([np.interp(at, range(len(stops)), part) for part in stops.T], 1).round().astype(np.uint8)


@dataclass(frozen=True)
class Style:
    """The colours, fonts and pens of one theme at one scale."""

    dark: bool = False
    scale: float = 1.0
    """Multiplies every size, so that a picture is laid out at its target size, never stretched."""

    def colour(self, role: str, alpha: float = 1.0) -> QColor:
        colour = QColor(_COLOURS[role][self.dark])
        colour.setAlphaF(alpha)
        return colour

    def ramp(self, name: str, count: int) -> NDArray[np.uint8]:
        """`count` rows of red, green and blue."""
        return _ramp(_RAMPS[name][self.dark], count)

    def rgb(self, *roles: str) -> NDArray[np.uint8]:
        """A row of red, green and blue for each role."""
        return np.array([(c.red(), c.green(), c.blue()) for c in map(self.colour, roles)], np.uint8)

    def font(self, size: float = 12, bold: bool = False) -> QFont:
        return _font(max(6, round(size * self.scale)), bold)

    def text_width(self, text: str, size: float = 12, bold: bool = False) -> float:
        return QFontMetricsF(self.font(size, bold)).horizontalAdvance(text)

    def elided(self, text: str, width: float, size: float = 12, bold: bool = False) -> str:
        return QFontMetricsF(self.font(size, bold)).elidedText(text, Qt.TextElideMode.ElideRight, width)

    def pen(self, role: str, width: float = 1.0, dash: str = "solid", alpha: float = 1.0) -> QPen:
        pen = QPen(self.colour(role, alpha), width * self.scale)
        pen.setCapStyle(Qt.PenCapStyle.FlatCap)
        pen.setDashPattern(_DASHES[dash])  # an empty one leaves it solid
        return pen
