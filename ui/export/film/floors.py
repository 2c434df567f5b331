"""The floors in a frame. A long corridor is cut into strips, like lines of text, if that fills the frame."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from PySide6.QtCore import QRectF, QSizeF

from corridor.frame import FloorPlan
from ui.views.floor.arrangement import arrange, natural_size
from ui.views.floor.margins import has_lane_bars, margins
from ui.views.floor.picture import FloorPicture, FloorScene
from ui.views.floor.projection import LARGEST_CELL, SMALLEST_DISC
from ui.views.settings import Camera, ViewSettings
from ui.views.style import Style

_MOST_STRIPS = 8
_LONG = 4  # times its width; a room is never cut
_WELL_FILLED = 0.6
_WORTH_CUTTING = 1.2  # times the size of people without one more cut
_SMALL_CELL = 6  # points


class FloorFit(NamedTuple):
    """The size that floors take, and the number of strips into which they are cut."""

    size: QSizeF
    strips: int

    @property
    def area(self) -> float:
        return self.size.width() * self.size.height()


def fit_floors(plans: Sequence[FloorPlan], most: QSizeF, settings: ViewSettings, style: Style) -> FloorFit:
    """The part of `most` that the floors fill."""
    whole = FloorFit(natural_size(plans, most, style, settings.camera.zoom), 1)
    has_own_camera = settings.camera.zoom > 1 or settings.followed is not None
    uncut_cell, _ = _cut(plans, most, 1, style)
    is_well_filled = whole.size.height() > _WELL_FILLED * most.height()
    looks_well = is_well_filled and uncut_cell >= _SMALL_CELL * style.scale
    if has_own_camera or looks_well or not _can_be_cut(plans):
        return whole
    best, least_cell = whole, max(_WORTH_CUTTING * uncut_cell, SMALLEST_DISC * style.scale)
    for strips in range(2, _MOST_STRIPS + 1):
        cell, size = _cut(plans, most, strips, style)
        if least_cell <= cell <= LARGEST_CELL * style.scale:
            best, least_cell = FloorFit(size, strips), _WORTH_CUTTING * cell
    return best


def _can_be_cut(plans: Sequence[FloorPlan]) -> bool:
    """Whether the floors are long corridors, and equally long, since two are cut at the same places."""
    are_alike = len({(plan.length, plan.cell_size) for plan in plans}) == 1
    return are_alike and all(plan.length >= _LONG * plan.width for plan in plans)


def _hidden_heading(plans: Sequence[FloorPlan], style: Style) -> int:
    """The pixels by which the strips of one floor overlap, since only the first shows its heading."""
    points = 30 if has_lane_bars(plans[0]) else 26
    return round(points * style.scale) if len(plans) == 1 else 0


def _cut(plans: Sequence[FloorPlan], most: QSizeF, strips: int, style: Style) -> tuple[float, QSizeF]:
    """The size of a cell with that many strips, and the part of `most` that they take."""
    plan, hidden = max(plans, key=lambda plan: plan.width), _hidden_heading(plans, style)
    edges = QSizeF(0, 0).grownBy(margins(plan, style))
    tallest = ((most.height() - hidden) / strips + hidden) / len(plans) - edges.height()
    cell = min((most.width() - edges.width()) * strips / plan.length, tallest / plan.width)
    pitch = len(plans) * (cell * plan.width + edges.height()) - hidden
    return cell, QSizeF(cell * plan.length / strips + edges.width(), strips * math.ceil(pitch) + hidden)


def floor_pictures(
    box: QRectF, strips: int, scenes: Sequence[FloorScene], settings: ViewSettings, style: Style
) -> list[tuple[QRectF, FloorPicture]]:
    """Each picture, with the part of the box that it may paint."""
    hidden = _hidden_heading([scene.frame.plan for scene in scenes], style)
    pitch, length = (box.height() - hidden) // strips, scenes[0].frame.plan.length
    pictures = []
    for strip in range(strips):
        part = QRectF(box.left(), box.top() + strip * pitch, box.width(), pitch + hidden)
        camera = Camera(strips, (strip + 0.5) * length / strips) if strips > 1 else settings.camera
        own = part.adjusted(0, hidden if strip else 0, 0, 0)
        pictures += [(own, each) for each in arrange(part, scenes, replace(settings, camera=camera), style)]
    return pictures
