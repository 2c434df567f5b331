"""Loading and converting the dialog's plan, of lines or a picture. It runs off the window's thread."""

import base64
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

import numpy as np
import pyqtgraph
import shapely
from PySide6.QtCore import QBuffer, QByteArray, Qt
from PySide6.QtGui import QImage, QImageReader, QPainter, QPainterPath, QTransform

from corridor.child import in_child
from corridor.errors import InputError, Stop
from corridor.plans.choices import PlanChoices, checked_scale, extent
from corridor.plans.conversion import ImportedFloor, convert, survey
from corridor.plans.crowd import empty_floor
from corridor.plans.placed import placing
from corridor.plans.reading import is_picture, plan_bytes, read_sheet
from corridor.plans.shapes import Points, moved, segments_in
from corridor.plans.sheet import Layer, Sheet
from corridor.scenario import Drawing, Scenario

_PICTURE_PIXELS, _PICTURE_BYTES = 2000, 400_000


@dataclass(frozen=True)
class PlanSource:
    """A plan's file. A picture's sheet has only its outline, and its coordinates are (column, -row)."""

    sheet: Sheet
    paths: dict[str, QPainterPath] = field(default_factory=dict)
    picture: QImage | None = None


@dataclass
class PlanPreview:
    """What some choices give: as much as could be found, and the reason if there is no scenario."""

    shapes: shapely.Geometry
    """What is to be in view, turned but not scaled."""
    turn: float = 0.0
    size: Points | None = None
    """In the drawing's unit."""
    floor: ImportedFloor | None = None
    scenario: Scenario | None = None
    refusal: str = ""


def transform_of(matrix: Points) -> QTransform:
    return QTransform(*matrix.T.ravel())


def load_source(path: str, stop: Stop) -> PlanSource:
    if is_picture(path):
        picture = _load_picture(path)
        outline = Layer(fills=[shapely.box(0, -picture.height(), picture.width(), 0)])
        return PlanSource(Sheet(Path(path).name, {"picture": outline}), picture=picture)
    # ezdxf cannot be stopped, and would keep the window's thread waiting.
    sheet = (
        read_sheet(path) if path.lower().endswith(".wkt") else in_child(partial(read_sheet, path), stop=stop)
    )
    ends = {name: segments_in(sheet.shapes([name])).reshape(-1, 2) for name in sheet.layers}
    return PlanSource(sheet, {name: pyqtgraph.arrayToQPath(*xy.T, "pairs") for name, xy in ends.items()})


def _load_picture(path: str) -> QImage:
    file = QBuffer()
    file.setData(QByteArray(plan_bytes(path)))
    reader = QImageReader(file)
    reader.setAutoTransform(True)
    picture = reader.read()
    if picture.isNull():
        raise InputError(
            f"{Path(path).name} is damaged, or has over 60 million pixels. Save it again, smaller."
        )
    return picture


def preview_of(source: PlanSource, choices: PlanChoices, crowd: Scenario, stop: Stop) -> PlanPreview:
    sheet = source.sheet
    preview = PlanPreview(moved(sheet.shapes(list(sheet.layers)), placing(1, 0)).envelope)
    try:
        _, turn, shapes = survey(sheet, choices)
        preview = PlanPreview(shapes.envelope, turn, extent(shapes))
        if source.picture is None:
            preview.floor = convert(sheet, choices, crowd, stop)
            preview.scenario = preview.floor.scenario if preview.floor.exits else None
        elif choices.metres_per_unit:
            preview.scenario = _floor_to_trace(source.picture, sheet, choices, preview, crowd)
        else:
            preview.refusal = "A picture has no scale. Drag along a length that you know, and type it."
    except InputError as error:
        preview.refusal = error.message.for_window
    return preview


def _floor_to_trace(
    picture: QImage, sheet: Sheet, choices: PlanChoices, preview: PlanPreview, crowd: Scenario
) -> Scenario:
    """An empty floor with the framed part of the picture under it."""
    size = extent(preview.shapes)
    cells = size * checked_scale(sheet, choices.metres_per_unit, size, crowd.cell_size) / crowd.cell_size
    length, width = np.maximum(np.rint(cells), 1).astype(int).tolist()
    zoom = min(1, _PICTURE_PIXELS / size.max())
    left, top, *_ = preview.shapes.bounds
    part = QImage(*np.ceil(size * zoom).astype(int).tolist(), QImage.Format.Format_RGB32)
    part.fill(Qt.GlobalColor.white)
    with QPainter(part) as painter:
        painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
        painter.scale(zoom, zoom)
        painter.translate(-left, -top)
        painter.rotate(-preview.turn)
        painter.drawImage(0, 0, picture)
    box = ((length - cells[0]) / 2, (width - cells[1]) / 2, *cells)
    drawing = Drawing(source=sheet.name, picture=_encoded(part), box=tuple(np.round(box, 3)))
    return empty_floor(crowd, sheet.name, width, length).replace(drawing=drawing)


def _encoded(picture: QImage) -> str:
    """The picture in base64, as PNG or else as JPEG, shrunk until it fits into a scenario's file."""
    while True:
        for kind in ("PNG", "JPEG"):
            file = QBuffer()
            picture.save(file, kind)  # type: ignore[call-overload]
            if file.size() <= _PICTURE_BYTES:
                return base64.b64encode(file.data().data()).decode()
        picture = picture.scaledToWidth(picture.width() * 3 // 4, Qt.TransformationMode.SmoothTransformation)
