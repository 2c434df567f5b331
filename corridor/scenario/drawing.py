"""The plan that a floor was made from. It is shown under the floor, and no engine reads it.

Places are in cells from the floor's corner, as (x, lane), so the drawing stays with the walls.
"""

import re
from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike, NDArray
from pydantic import BaseModel, field_validator

from corridor.scenario.facts import setting
from corridor.scenario.parts import CONFIG, Real

MAX_CHARACTERS = 1_000_000
"""The limit on a drawing's lines, and on its picture."""
_NUMBER = r"-?[0-9]{1,12}+(?:\.[0-9]++)?+"
_POLYLINES = re.compile(rf"{_NUMBER},{_NUMBER}(?:[ ;]{_NUMBER},{_NUMBER})*+")


class PlanNote(BaseModel):
    """A sentence on what turning the plan into cells has changed. It stays with every result."""

    model_config = CONFIG

    text: str = setting(..., "Text", "The sentence.", max_length=2000)
    places: tuple[tuple[Real, Real], ...] = setting(
        (), "Places", "Points [x, lane] to mark on the floor.", max_length=10_000
    )


class Drawing(BaseModel):
    """A plan's lines or picture, where it lies, and the notes on it."""

    model_config = CONFIG

    source: str = setting("", "Source", "The name of the plan's file.", max_length=1000)
    lines: str = setting("", "Lines", "Polylines: `x,lane x,lane;…`.", max_length=MAX_CHARACTERS, repr=False)
    picture: str = setting("", "Picture", "PNG or JPEG, in base64.", max_length=MAX_CHARACTERS, repr=False)
    box: tuple[Real, Real, Real, Real] | None = setting(
        None, "Box", "Where the picture lies: x, lane, cells along, lanes across. Else on the whole floor."
    )
    notes: tuple[PlanNote, ...] = setting((), "Notes", "What the cells have changed.", max_length=1000)

    @field_validator("lines")
    @classmethod
    def _readable(cls, lines: str) -> str:
        if lines and not _POLYLINES.fullmatch(lines):
            raise ValueError("should be points such as 0,0 4.5,0;1,1 1,3")
        return lines

    def polylines(self) -> list[NDArray[np.float64]]:
        """Each line as an array with one row of (x, lane) for each point."""
        texts = self.lines.replace(",", " ").split(";") if self.lines else []
        return [np.array(text.split(), np.float64).reshape(-1, 2) for text in texts]


def lines_text(polylines: Iterable[ArrayLike]) -> str:
    """Polylines as the `lines` of a drawing, to a hundredth of a cell."""
    texts = []
    for polyline in polylines:
        points = np.round(np.asarray(polyline, np.float64), 2).tolist()
        texts.append(" ".join(f"{x:.10g},{lane:.10g}" for x, lane in points))
    return ";".join(text for text in texts if text)
