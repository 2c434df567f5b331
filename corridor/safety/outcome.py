"""What one or two scenarios come to: names, clearing times, their difference and every warning.

The window, pictures, clips, the report and the commands only show an `Outcome`, so they cannot disagree.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from corridor.errors import InputError, Message, Progress, Stop, never, whole_number
from corridor.measure import DEFAULT_RUNS
from corridor.measure.clearing import MAX_RUNS
from corridor.safety.difference import Difference, flow_difference, paired, share_units
from corridor.safety.evacuation import Evacuation, run_evacuation
from corridor.safety.labels import labels
from corridor.safety.warnings import scenario_warnings
from corridor.scenario import Scenario, empties


@dataclass(frozen=True)
class Side:
    """What one scenario comes to."""

    scenario: Scenario
    cautions: tuple[Message, ...]
    """The warnings that need no run."""
    evacuation: Evacuation | None = None
    refusal: Message | None = None
    """Why a floor that should empty has no clearing time."""

    @classmethod
    def before_runs(cls, scenario: Scenario, si_units: bool, stop: Stop = never) -> "Side":
        return cls(scenario, tuple(scenario_warnings(scenario, si_units, stop)))

    @property
    def warnings(self) -> list[Message]:
        of_runs = map(Message, self.evacuation.warnings if self.evacuation else ())
        return list(dict.fromkeys([*filter(None, [self.refusal]), *self.cautions, *of_runs]))

    def is_done(self, runs: int) -> bool:
        """Whether nothing is left to evacuate, if that many runs are wanted."""
        if self.evacuation:
            return self.evacuation.runs == runs
        return self.refusal is not None or not empties(self.scenario)


@dataclass(frozen=True)
class Outcome:
    """What one scenario, or A and B, come to."""

    sides: tuple[Side, ...]
    runs: int
    """The evacuations that are wanted of each side."""
    si_units: bool
    flows: Difference | None = None
    """How two steady flows differ."""

    @property
    def scenarios(self) -> tuple[Scenario, ...]:
        return tuple(side.scenario for side in self.sides)

    @property
    def evacuations(self) -> list[Evacuation | None]:
        return [side.evacuation for side in self.sides]

    @property
    def names(self) -> list[str]:
        return side_names(self.scenarios, self.si_units)

    @property
    def warnings(self) -> list[Message]:
        """Every warning once. One that holds for only one of two sides has its letter."""
        return by_side(*(side.warnings for side in self.sides))

    @property
    def is_complete(self) -> bool:
        lacks_flows = _compares_flows(self.scenarios) and self.flows is None
        return all(side.is_done(self.runs) for side in self.sides) and not lacks_flows

    @property
    def difference(self) -> Difference | None:
        """How B differs from A, in clearing time or else in flow."""
        times = [evacuation.times_s for evacuation in self.evacuations if evacuation]
        if len(times) < 2:
            return self.flows
        runs = min(map(len, times))
        return paired("clearing time", "s", times[0][:runs], times[1][:runs])

    @property
    def difference_text(self) -> str:
        """The sentence on how B differs from A. It is empty for one scenario, and until it is known."""
        if difference := self.difference:
            return difference.text
        if len(self.sides) == 1:
            return ""
        if len(set(map(empties, self.scenarios))) > 1:
            return "Only one of the two empties, so they have no clearing time or flow in common."
        refused = [letter for letter, side in zip("AB", self.sides, strict=True) if side.refusal]
        return f"They cannot be compared, since {refused[0]} has no clearing time." if refused else ""


def side_names(scenarios: Sequence[Scenario], si_units: bool) -> list[str]:
    """The names of A and B, each with what sets it apart. A scenario on its own has an empty name."""
    if len(scenarios) < 2:
        return [""]
    label_a, label_b = labels(scenarios[0], scenarios[1], shows_real_units(scenarios, si_units))
    return [f"A: {label_a}", f"B: {label_b}"]


def shows_real_units(scenarios: Sequence[Scenario], si_units: bool) -> bool:
    """Whether figures come in metres and seconds: by choice, as clearing times, or to be comparable."""
    return si_units or any(map(empties, scenarios)) or not share_units(scenarios[0], scenarios[-1])


def outcome_of(
    scenarios: Sequence[Scenario],
    runs: int = DEFAULT_RUNS,
    si_units: bool = True,
    *,
    stop: Stop = never,
    progress: Progress | None = None,
    known: Sequence[Outcome] = (),
    so_far: Callable[[Outcome], None] | None = None,
) -> Outcome:
    """Work out what the scenarios come to. What the `known` outcomes already hold is not done again.

    `so_far` is given the outcome as it fills in, beginning with the warnings that need no run.
    """
    runs, si_units = whole_number("runs", runs, 1, MAX_RUNS), shows_real_units(scenarios, si_units)
    known = [each for each in known if (each.runs, each.si_units) == (runs, si_units)]
    earlier = {side.scenario: side for each in known for side in each.sides if side.is_done(runs)}
    sides = {s: earlier.get(s) or Side.before_runs(s, si_units, stop) for s in scenarios}
    flows = next((each.flows for each in known if each.scenarios == tuple(scenarios)), None)

    def update(side: Side) -> Outcome:
        sides[side.scenario] = side
        outcome = Outcome(tuple(sides[s] for s in scenarios), runs, si_units, flows)
        if so_far:
            so_far(outcome)
        return outcome

    def evacuated(side: Side, number: int) -> Side:
        """The side with its evacuation, or with the reason why it has none."""

        def count(done: int, _: int) -> None:
            if progress:
                progress(number * runs + done, len(waiting) * runs)

        def show(first_runs: Evacuation) -> None:
            update(replace(side, evacuation=first_runs))

        try:
            evacuation = run_evacuation(side.scenario, runs, None, stop, count, show if so_far else None)
            return replace(side, evacuation=evacuation)
        except InputError as error:
            return replace(side, refusal=error.message)

    outcome = update(sides[scenarios[0]])
    waiting = [side for side in reversed(sides.values()) if not side.is_done(runs)]  # B, being edited, first
    for number, side in enumerate(waiting):
        outcome = update(evacuated(side, number))
    if _compares_flows(scenarios) and not flows:
        outcome = replace(outcome, flows=flow_difference(scenarios[0], scenarios[1], si_units, stop))
    return outcome


def _compares_flows(scenarios: Sequence[Scenario]) -> bool:
    return len(scenarios) == 2 and not any(map(empties, scenarios))


def by_side(*sides: Sequence[Message | str]) -> list[Message]:
    """The warnings of one scenario, or of A and B. Those that hold for only one of two get its letter."""
    merged = []
    for letter, warnings in zip("AB", sides, strict=False):
        for warning in warnings:
            message = Message(warning) if isinstance(warning, str) else warning
            holds_for_all = all(warning in other for other in sides)
            merged.append(message if holds_for_all else replace(message, cause=f"{letter}: {message.cause}"))
    return list(dict.fromkeys(merged))
