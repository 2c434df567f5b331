"""A study of two numeric settings as a map, with its regions outlined and named."""

import math

import numpy as np
from numpy.typing import NDArray

from corridor.measure.studies.reading import meets
from corridor.measure.studies.result import ClearingPoint, FlowPoint, Study, StudyPoint
from ui.views.chart import Axis, Chart, Marking, Panel, Series, round_up

_PIXELS, _SHADES = 600, 200
_PHASES = {"free": "Free flow", "jammed": "Jammed", "maximal": "Maximal flow"}


def map_places(study: Study) -> NDArray[np.float64]:
    """The x of each combination, and the y."""
    values = np.array([list(each.values.values()) for each in study.plan.combinations], float)
    return (values * [study.setting(path).factor for path in study.plan.vary]).T


def map_chart(study: Study) -> Chart:
    """The map: each result as a colour, with a line round each phase or round those within the target."""
    x, y = map_places(study)
    x_edges, y_edges = _edges(x), _edges(y)
    # Which combination lies in each cell of the map; indexed [row, column].
    grid = np.lexsort((x, y)).reshape(len(y_edges) - 1, -1)
    results = study.headline
    top = round_up(np.nanmax(results, initial=0))
    shades = np.nan_to_num(1 + np.rint(results / top * (_SHADES - 1))).astype(np.uint8)
    pixels = shades[grid][np.ix_(_cell_of_pixel(y_edges), _cell_of_pixel(x_edges))]
    image = Series(Marking("image", "density", size=_SHADES), x_edges[[0, -1]], y_edges[[0, -1]], pixels)

    unfinished = [""] * (len(x) - len(study.points))
    regions = np.array([_region(study, point) for point in study.points] + unfinished)
    borders = Series(Marking("line", "red", size=2.5), *_borders(regions[grid], x_edges, y_edges))
    names = sorted(set(regions.tolist()) - {""})
    labels = tuple((*_middle(x[regions == name], y[regions == name]), name) for name in names)
    across, up = map(study.setting, study.plan.vary)
    x_axis = Axis(across.label, x_edges[0], x_edges[-1], across.shown_whole)
    y_axis = Axis(up.label, y_edges[0], y_edges[-1], up.shown_whole)
    name = "Clearing time, 95th percentile" if study.plan.evacuates else "Flow"
    key = Marking("ramp", "density", f"{name} 0", high=f"{top:g} {study.unit}")
    return Chart([[Panel(x_axis, y_axis, [image, borders], labels=labels)]], keys=(key,))


def _region(study: Study, point: StudyPoint) -> str:
    if isinstance(point, FlowPoint) and point.phase:
        return _PHASES[point.phase]
    if isinstance(point, ClearingPoint) and study.target_s is not None:
        return f"{'Within' if meets(point, study.target_s) else 'Over'} {study.target_s:g} s"
    return ""


def _edges(values: NDArray[np.float64]) -> NDArray[np.float64]:
    """The edges of the cells around the distinct values: halfway between them."""
    v = np.unique(values)
    padded = np.concatenate([[2 * v[0] - v[1]], v, [2 * v[-1] - v[-2]]])
    return (padded[:-1] + padded[1:]) / 2


def _cell_of_pixel(edges: NDArray[np.float64]) -> NDArray[np.intp]:
    """The cell in which each pixel lies. Pixels are evenly spaced, but values need not be."""
    centres = edges[0] + (np.arange(_PIXELS) + 0.5) / _PIXELS * np.ptp(edges)
    return np.searchsorted(edges, centres) - 1


def _borders(regions: NDArray[np.str_], x: NDArray, y: NDArray) -> tuple[NDArray, NDArray]:
    """The edges between cells of different regions, as pieces of line with NaN between them."""
    known, gap, corners = regions != "", (math.nan, math.nan), []
    for row, column in np.argwhere((regions[:, :-1] != regions[:, 1:]) & known[:, :-1] & known[:, 1:]):
        corners += [(x[column + 1], y[row]), (x[column + 1], y[row + 1]), gap]
    for row, column in np.argwhere((regions[:-1] != regions[1:]) & known[:-1] & known[1:]):
        corners += [(x[column], y[row + 1]), (x[column + 1], y[row + 1]), gap]
    xs, ys = np.reshape(corners, (-1, 2)).T
    return xs, ys


def _middle(x: NDArray, y: NDArray) -> tuple[float, float]:
    return float(x.mean()), float(y.mean())
