"""The safety warnings for the times, or the flows in real units, of a whole study."""

import re
from dataclasses import replace

from corridor.errors import Message, Stop, never
from corridor.measure.studies.result import Study
from corridor.safety.warnings import scenario_warnings
from corridor.scenario.variation import values_text


def study_safety_warnings(study: Study, stop: Stop = never) -> list[Message]:
    """The warnings of a finished study: those that hold throughout, and then each other kind once.

    A check may simulate, so only the corners of the study and its highest and lowest result get one.
    """
    plan, results = study.plan, study.headline
    if not study.si_units and not plan.evacuates:
        return []
    row = len(list(plan.vary.values())[-1])
    indices = [int(results.argmax()), int(results.argmin()), 0, row - 1, len(results) - row, len(results) - 1]
    checked = [plan.combinations[index] for index in dict.fromkeys(indices)]
    found = [scenario_warnings(each.scenario, stop=stop) for each in checked]
    throughout = [warning for warning in found[0] if all(warning in others for others in found)]
    by_kind: dict[str, Message] = {}
    for each, warnings in zip(checked, found, strict=True):
        for warning in warnings:
            if warning not in throughout:
                named = replace(warning, cause=f"With {values_text(each.values)}: {warning.cause}")
                by_kind.setdefault(re.sub(r"[\d.,]+", "", warning.cause), named)
    return [*throughout, *by_kind.values()]
