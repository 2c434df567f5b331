"""The safety warnings for the times, or the flows in real units, of a whole study."""

import re
from dataclasses import replace

from corridor.errors import Message, Stop, never
from corridor.measure.studies.result import Study
from corridor.safety.warnings import safety_warnings
from corridor.scenario.variation import values_text


def study_safety_warnings(study: Study, stop: Stop = never) -> list[Message]:
    """Each kind of warning once. A check may simulate, so only the extremes of a finished study get one."""
    if not study.si_units and not study.plan.evacuates:
        return []
    results = study.headline
    extremes = dict.fromkeys([int(results.argmax()), int(results.argmin()), 0, len(results) - 1])
    by_kind: dict[str, Message] = {}
    for each in (study.plan.combinations[index] for index in extremes):
        for warning in safety_warnings(each.scenario, stop):
            named = replace(warning, cause=f"With {values_text(each.values)}: {warning.cause}")
            by_kind.setdefault(re.sub(r"[\d.,]+", "", warning.cause), named)
    return list(by_kind.values())
