"""Buildings with known rooms and doors, and the ways in which people draw them."""

from dataclasses import dataclass

import ezdxf
import numpy as np
import shapely
from shapely import affinity

from corridor.presets import load_preset

STYLES = ("wkt", "jupedsim", "lines", "outlines", "hatches", "wide", "blocks")


@dataclass
class Building:
    """In metres. Walls are centre lines, and each door is the piece of one that is left out."""

    rooms: list
    doors: list
    exits: list
    thickness: float
    turn: float = 0
    shift: tuple = (0, 0)

    def walls(self):
        lines = shapely.union_all([room.boundary for room in self.rooms])
        gaps = shapely.union_all([gap.buffer(0.001, cap_style="flat") for gap in self.doors + self.exits])
        return shapely.line_merge(lines.difference(gaps))

    def solid(self):
        half = self.thickness / 2
        walls = shapely.union_all([room.boundary.buffer(half, join_style="mitre") for room in self.rooms])
        gaps = [gap.buffer(half + 1e-6, cap_style="flat") for gap in self.doors + self.exits]
        return walls.difference(shapely.union_all(gaps))

    def placed(self, shape):
        """A part of it as it lies on the sheet."""
        return affinity.translate(affinity.rotate(shape, self.turn, (0, 0)), *self.shift)


def _gap(random, wall):
    width = round(random.uniform(0.8, min(1.8, wall.length - 1.2)), 2)
    start = random.uniform(0.5, wall.length - 0.5 - width)
    return shapely.LineString([wall.interpolate(start), wall.interpolate(start + width)])


def random_building(seed):
    """A rectangle, split into rooms again and again. Every room has a way to the one exit."""
    random = np.random.default_rng(seed)
    rooms = [shapely.box(0, 0, *random.uniform((9, 7), (18, 12)))]
    for _ in range(random.integers(2, 6)):
        rooms.sort(key=lambda room: room.area)
        x0, y0, x1, y1 = rooms.pop().bounds
        share = random.uniform(0.42, 0.58)
        if x1 - x0 > y1 - y0:
            x = x0 + share * (x1 - x0)
            rooms += [shapely.box(x0, y0, x, y1), shapely.box(x, y0, x1, y1)]
        else:
            y = y0 + share * (y1 - y0)
            rooms += [shapely.box(x0, y0, x1, y), shapely.box(x0, y, x1, y1)]
    doors, reached, others = [], rooms[:1], rooms[1:]
    while others:
        pairs = [(a.intersection(b), b) for a in reached for b in others]
        wall, room = max(pairs, key=lambda pair: pair[0].length)
        doors.append(_gap(random, wall))
        reached.append(room)
        others.remove(room)
    x0, _, x1, _ = next(room for room in rooms if room.bounds[1] == 0).bounds
    way_out = _gap(random, shapely.LineString([(x0, 0), (x1, 0)]))
    return Building(rooms, doors, [way_out], random.choice([0.03, 0.05, 0.115, 0.24, 0.365, 0.5]))


def office():
    """Twelve offices along a corridor, with doors of 0.9 m: the measures of a floor of 28 by 59 cells."""
    a = 0.43
    edges = a * np.array([-0.5, 9.5, 19.5, 29.5, 39.5, 49.5, 59.5])
    rooms = [shapely.box(edges[0], 11.5 * a, edges[-1], 16.5 * a)]
    doors = []
    for number in range(6):
        x = (10 * number + 4.5) * a
        for wall, outer in ((11.5 * a, -0.5 * a), (16.5 * a, 28.5 * a)):
            rooms.append(shapely.box(edges[number], min(wall, outer), edges[number + 1], max(wall, outer)))
            doors.append(shapely.LineString([(x - 0.45, wall), (x + 0.45, wall)]))
    exits = [shapely.LineString([(x, 14 * a - 0.45), (x, 14 * a + 0.45)]) for x in edges[[0, -1]]]
    return Building(rooms, doors, exits, a)


def office_by_hand():
    """The same office as a scenario."""
    walls = [(0, lane, 59, 1) for lane in (11, 16)]
    walls += [(x, lane, 1, 11) for x in range(9, 50, 10) for lane in (0, 17)]
    doors = [{"x": x, "lane": lane, "width_m": 0.9} for x in range(4, 55, 10) for lane in (11, 16)]
    doors += [{"x": x, "lane": 13, "width_m": 0.9} for x in (-1, 59)]
    groups = [{"direction": "exit", "area": (0, lane, 59, 11)} for lane in (0, 17)]
    floor = {"width": 28, "length": 59, "ends": "closed", "walls": walls, "doors": doors}
    return load_preset("measured-crowd").replace(**floor, groups=groups, pedestrians=120)


def drawing(folder, header=6, **layers):
    """A DXF with the lines and outlines of some shapes on each layer."""
    document = ezdxf.new(units=header)
    for layer, shapes in layers.items():
        for shape in shapes:
            points = shapely.get_coordinates(shape).tolist()
            document.modelspace().add_lwpolyline(points, dxfattribs={"layer": layer})
    document.saveas(folder / "plan.dxf")
    return folder / "plan.dxf"


def _rings(area):
    return [list(ring.coords)[:-1] for ring in shapely.get_rings(shapely.get_parts(area))]


def draw(building, style, folder, units_per_metre=1, header=6):
    """Writes the building in one of the STYLES, and returns the file."""

    def scaled(shape):
        return affinity.scale(building.placed(shape), units_per_metre, units_per_metre, origin=(0, 0))

    solid = scaled(building.solid())
    whole = shapely.union_all(building.rooms)
    outline = scaled(whole)
    if style == "wkt":
        path = folder / "plan.wkt"
        path.write_text(shapely.GeometryCollection([scaled(whole.difference(building.solid()))]).wkt)
        return path
    document = ezdxf.new(units=header)
    space, wall = document.modelspace(), {"layer": "A-WALL"}
    if style == "jupedsim":
        for layer, area in (("jps-walkablearea", outline), ("jps-obstacles", solid)):
            for ring in _rings(area):
                space.add_lwpolyline(ring, close=True, dxfattribs={"layer": layer})
    elif style in ("lines", "wide"):
        width = building.thickness * units_per_metre * (style == "wide")
        for line in shapely.get_parts(scaled(building.walls())):
            space.add_lwpolyline(line.coords, dxfattribs=wall | {"const_width": width})
    elif style == "hatches":
        hatch = space.add_hatch(dxfattribs=wall)
        for ring in _rings(solid):
            hatch.paths.add_polyline_path(ring)
    else:
        target = space
        if style == "blocks":  # mirrored twice, in two nested blocks whose layer is 0
            target = document.blocks.new("storey")
            document.blocks.new("house").add_blockref("storey", (0, 0), dxfattribs={"xscale": -1})
            space.add_blockref("house", (0, 0), dxfattribs=wall | {"xscale": -1})
        for ring in _rings(solid):
            for start, end in zip(ring, ring[1:] + ring[:1], strict=True):
                target.add_line(start, end, dxfattribs={} if style == "blocks" else wall)
        for door in map(scaled, building.doors):  # drawn shut and as a swing, among the walls
            (x0, y0), (x1, y1) = door.coords
            angle = np.degrees(np.arctan2(y1 - y0, x1 - x0))
            space.add_line((x0, y0), (x1, y1), dxfattribs=wall)
            space.add_arc((x0, y0), door.length, angle, angle + 90, dxfattribs=wall)
        space.add_line(outline.bounds[:2], outline.bounds[2:], dxfattribs={"layer": "A-DIMS"})
    path = folder / "plan.dxf"
    document.saveas(path)
    return path
