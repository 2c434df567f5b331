"""The methods, and which settings each of them covers."""

from corridor.errors import Message, suggestion
from corridor.scenario import Scenario, uses_floor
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
    s, title = scenario, f"“{METHODS[method]}”"
    if s.rule == "walk":
        if s.ends != "periodic" or s.walls or s.doors or s.groups:
            remedy = "Leave out walls, doors, groups and open or closed ends, or simulate."
            return Message("The walk rule's theory covers only a plain ring.", remedy)
        if method != "analytic":
            return _offering("analytic", f"{title} is a theory of the hop rule, not of the walk rule.")
    elif uses_floor(s):
        remedy = "Leave out lane_change, walls, groups and open ends, or simulate."
        return Message("Theory covers only separate periodic lanes.", remedy)

    if method == "analytic" and not formulas.analytic(s):
        if s.update == "frozen":
            cause = "The frozen update has a formula only for p = 1 and v_max = 1."
            return Message(cause, "Use those, or simulate.")
        condition = f" with a length up to {exact.MAX_LENGTH}"
        return _offering("exact", f"The {s.update} update has no formula.", condition)
    if method == "exact" and s.update == "frozen":
        return Message("The exact flow does not cover the frozen update.", "Choose another, or simulate.")
    if method == "exact" and s.length > exact.MAX_LENGTH:
        cause = f"The exact flow needs a length of at most {exact.MAX_LENGTH}, not {s.length:,}."
        return Message(cause, "Shorten the corridor, or use another method.")
    if method in ("cluster", "ring", "finite") and s.update != "shuffled":
        cause = f"{title} needs the shuffled update, not {s.update}."
        return Message(cause, "Change update, or use another method.")
    if method == "finite" and (s.p != 1 or s.v_max != 1 or s.l_max is not None):
        return _offering("ring", "The finite-ring formula needs p = 1, v_max = 1 and no l_max.")
    return None


def _offering(method: str, cause: str, condition: str = "") -> Message:
    """A refusal that names the method to use instead."""
    return Message(cause, f"Use method {method}{condition}.", f"Choose “{METHODS[method]}”{condition}.")
