"""Controls made from the fields of a scenario, a group or a door."""

import math

from pydantic import BaseModel

from corridor.scenario import Scenario
from corridor.scenario.parts import MAX_CELLS
from corridor.scenario.settings import limits
from corridor.scenario.variation import find_setting
from ui.window.state.notices import Notices
from ui.window.widgets.number import Number


def number_for(
    model: type[BaseModel],
    name: str,
    notices: Notices,
    whole: bool,
    slider: tuple[float, float] | None = None,
) -> Number:
    """A control with a field's label, help and limits. It says so when a typed value is beyond them."""
    field, (low, high) = model.model_fields[name], limits(name, model.model_fields)
    reach = (0 if name == "l_max" else low or 0, high or MAX_CELLS)  # no l_max is shown as 0
    number = Number(str(field.title), str(field.description), reach, slider, whole)

    def complain(value: float) -> None:
        box = number.box
        found = "" if math.isnan(value) else f", not {value:,.10g}"
        allowed = f"{box.minimum():,.10g} to {box.maximum():,.10g}{box.suffix()}"
        notices.complain(f"{number.label.text()} must be a number from {allowed}{found}.")

    number.box.out_of_range.connect(complain)
    return number


def shown_unit(scenario: Scenario, path: str, si_units: bool) -> tuple[float, str]:
    """The factor and the unit in which a setting is shown. Cells and steps go without saying."""
    plain = find_setting(scenario, path)
    real = plain.in_real_units(scenario)
    if real != plain and not si_units:
        return 1.0, ""
    return real.factor, real.unit.replace("persons/m", "/m").replace("persons", "pers.")
