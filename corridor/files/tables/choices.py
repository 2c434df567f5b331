"""What a user says about a table, in flags or in the preview."""

from dataclasses import dataclass

QUANTITIES = ("density", "speed", "flow")


@dataclass(frozen=True)
class TableChoices:
    """None leaves a matter to the file. A unit that is given overrides the one that the file states."""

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
