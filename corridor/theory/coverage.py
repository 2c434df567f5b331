"""The methods, and which settings each of them covers."""

from corridor.errors import Message, suggestion
from corridor.scenario import Scenario
from corridor.scenario.settings import uses_floor
from corridor.theory import exact, formulas

METHODS: dict[str, str] = {
    "analytic": "Analytic",
    "cluster": "Cluster theory",
    "ring": "Ring theory",
    "finite": "Finite ring",
    "exact": "Exact",
}
"""Each method's name in commands, and its title."""


def unavailable(scenario: Scenario, method: str) -> Message | None:
    """Why the method does not cover these settings, or None if it does. Density plays no part."""
    if not isinstance(method, str) or method not in METHODS:
        return Message(f"Unknown method {method!r}. {suggestion(str(method), METHODS)}")
    if scenario.rule == "walk":
        return _unavailable_for_walking(scenario, method)
    if uses_floor(scenario):
        return Message(
            "Theory covers only separate periodic lanes.",
            "Leave out lane_change, walls, groups and open ends, or simulate.",
        )
    if method == "analytic":
        return None if formulas.analytic(scenario) else _no_formula(scenario.update)
    if method == "exact":
        return _exact_unavailable(scenario)
    if scenario.update != "shuffled":
        return Message(
            f"“{METHODS[method]}” needs the shuffled update, not {scenario.update}.",
            "Change update, or use another method.",
        )
    if method == "finite" and (scenario.p != 1 or scenario.v_max != 1 or scenario.l_max is not None):
        return _offering("ring", "The finite-ring formula needs p = 1, v_max = 1 and no l_max.")
    return None


def _unavailable_for_walking(scenario: Scenario, method: str) -> Message | None:
    if scenario.ends != "periodic" or scenario.walls or scenario.doors or scenario.groups:
        return Message(
            "The walk rule's theory covers only a plain ring.",
            "Leave out walls, doors, groups and open or closed ends, or simulate.",
        )
    if method != "analytic":
        return _offering(
            "analytic", f"“{METHODS[method]}” is a theory of the hop rule, not of the walk rule."
        )
    return None


def _no_formula(update: str) -> Message:
    if update == "frozen":
        return Message(
            "The frozen update has a formula only for p = 1 and v_max = 1.", "Use those, or simulate."
        )
    return _offering(
        "exact", f"The {update} update has no formula.", f" with a length up to {exact.MAX_LENGTH}"
    )


def _exact_unavailable(scenario: Scenario) -> Message | None:
    if scenario.update == "frozen":
        return Message("The exact flow does not cover the frozen update.", "Choose another, or simulate.")
    if scenario.length > exact.MAX_LENGTH:
        return Message(
            f"The exact flow needs a length of at most {exact.MAX_LENGTH}, not {scenario.length:,}.",
            "Shorten the corridor, or use another method.",
        )
    return None


def _offering(method: str, cause: str, condition: str = "") -> Message:
    """A refusal that names the method to use instead."""
    return Message(cause, f"Use method {method}{condition}.", f"Choose “{METHODS[method]}”{condition}.")
