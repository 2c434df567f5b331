"""What a user says about a table, in flags or in the preview."""

from dataclasses import dataclass

from corridor.errors import InputError, suggestion

QUANTITIES = ("density", "speed", "flow")
ROLES = (*QUANTITIES, "low", "high")

Roles = dict[str, int]
"""The position of density, of speed or flow, and for a band of low and high."""


@dataclass(frozen=True)
class TableChoices:
    """The user's answers. None leaves a matter to the file, and a unit overrides the file's."""

    columns: str | None = None
    per: str | None = None
    density_unit: str | None = None
    speed_unit: str | None = None
    flow_unit: str | None = None
    decimal: str | None = None
    """The decimal mark: "point" or "comma"."""
    sheet: str | None = None

    def unit(self, quantity: str) -> str | None:
        return {"density": self.density_unit, "speed": self.speed_unit, "flow": self.flow_unit}[quantity]


def parse_columns(columns: str) -> Roles:
    """Return the place of each role in a list such as density,speed or -,flow,density."""
    found: Roles = {}
    for place, word in enumerate(word.strip().lower() for word in columns.split(",")):
        word = "speed" if word == "velocity" else word
        if word in ROLES and word not in found:
            found[word] = place
        elif word not in ("", "-", "_", "skip", "ignore", "frame", "time", "id"):
            advice = "It is named twice." if word in found else suggestion(word, QUANTITIES)
            raise InputError(f"columns cannot hold {word!r}. {advice} Write - for a column to skip.")
    if ("low" in found) != ("high" in found):
        raise InputError("A band needs two columns, low and high.")
    if "density" not in found or len(found) < 2:
        raise InputError(
            "Two columns are needed: the density, and the speed or flow.",
            f"--columns must be like density,speed or density,flow, not {columns!r}.",
        )
    if "speed" in found:
        found.pop("flow", None)
    return found
