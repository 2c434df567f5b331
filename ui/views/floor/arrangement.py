"""One floor, or two at one scale, in a box."""

from collections.abc import Sequence
from dataclasses import replace

from PySide6.QtCore import QMarginsF, QRectF, QSizeF

from corridor.frame import FloorPlan
from ui.views.floor.margins import margins
from ui.views.floor.picture import FloorPicture, FloorScene
from ui.views.floor.projection import Extent, project
from ui.views.settings import Camera, ViewSettings
from ui.views.style import Style


def has_many_rooms(plan: FloorPlan) -> bool:
    """Whether a floor has so much detail that it should get most of a window or a clip."""
    return plan.drawing is not None or len(plan.doors) >= 6


def _extent(plan: FloorPlan, plans: Sequence[FloorPlan]) -> Extent:
    """The size that holds each of the plans, in the cells of this one."""
    length = max(other.length * other.cell_size for other in plans)
    width = max(other.width * other.cell_size for other in plans)
    return length / plan.cell_size, width / plan.cell_size


def _room(box: QRectF, plans: Sequence[FloorPlan], style: Style) -> QRectF:
    """What is left of a box for any of the floors."""
    each = [margins(plan, style) for plan in plans]
    sides = (QMarginsF.left, QMarginsF.top, QMarginsF.right, QMarginsF.bottom)
    return box.marginsRemoved(QMarginsF(*(max(map(side, each)) for side in sides)))


def _cell_pixels(part: QRectF, plans: Sequence[FloorPlan], style: Style) -> float:
    room, (length, width) = _room(part, plans, style), _extent(plans[0], plans)
    return min(room.width() / length, room.height() / width)


def _boxes(box: QRectF, plans: Sequence[FloorPlan], style: Style) -> list[QRectF]:
    """A box for each floor: stacked or side by side, whichever shows the floors larger."""
    if (count := len(plans)) == 1:
        return [box]
    wide, tall = box.width() // count, box.height() // count
    stacked = [QRectF(box.left(), box.top() + k * tall, box.width(), tall) for k in range(count)]
    in_a_row = [QRectF(box.left() + k * wide, box.top(), wide, box.height()) for k in range(count)]
    return max(stacked, in_a_row, key=lambda parts: _cell_pixels(parts[0], plans, style))


def cell_pixels(plans: Sequence[FloorPlan], size: QSizeF, style: Style) -> float:
    """How large a cell of the first floor comes out, if all are arranged in a box of this size."""
    return _cell_pixels(_boxes(QRectF(0, 0, size.width(), size.height()), plans, style)[0], plans, style)


def _on_one_speed_scale(scenes: Sequence[FloorScene]) -> Sequence[FloorScene]:
    """The scenes with one top speed, so that a colour means the same speed in each picture."""
    plans = [scene.frame.plan for scene in scenes]
    tops = [plan.top_speed * plan.cell_size / plan.step_duration for plan in plans]
    return [
        replace(scene, top_speed=max(tops) / top * plan.top_speed) if 0 < top < max(tops) else scene
        for scene, plan, top in zip(scenes, plans, tops, strict=True)
    ]


def arrange(
    box: QRectF, scenes: Sequence[FloorScene], settings: ViewSettings, style: Style
) -> list[FloorPicture]:
    """Lay the scenes out in the box, all at one scale."""
    plans = [scene.frame.plan for scene in scenes]
    pictures, scenes = [], _on_one_speed_scale(scenes)
    for part, scene, plan in zip(_boxes(box, plans, style), scenes, plans, strict=True):
        own = _room(part, plans, style).marginsAdded(margins(plan, style))
        pictures.append(FloorPicture(own, scene, settings, style, _extent(plan, plans)))
    return pictures


def natural_size(plans: Sequence[FloorPlan], most: QSizeF, style: Style, zoom: float = 1.0) -> QSizeF:
    """The part of `most` that shows the floors as large as they can be, without waste."""
    boxes = _boxes(QRectF(0, 0, most.width(), most.height()), plans, style)
    room = _room(boxes[0], plans, style)
    floors = [project(room, plan, _extent(plan, plans), Camera(zoom), style.scale).floor for plan in plans]
    unused = room.size() - QSizeF(max(map(QRectF.width, floors)) + 1, max(map(QRectF.height, floors)) + 1)
    columns, rows = len({part.left() for part in boxes}), len({part.top() for part in boxes})
    return (most - QSizeF(columns * unused.width(), rows * unused.height())).boundedTo(most)
