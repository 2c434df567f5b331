from typing import Any

import click

from corridor.scenario import Scenario
from corridor.scenario.units import units_for
from ui.cli.output import emit, heading, units_option
from ui.cli.scenario_flags import scenario_options


@click.command()
@click.option(
    "--method",
    type=click.Choice(["analytic", "cluster", "ring", "finite", "exact"]),
    default="analytic",
    show_default=True,
    help="analytic: the mean field or closed form. cluster: cluster theory. ring: the same for the lane's "
    "real length. finite: the paper's formula for a finite ring. exact: the Markov chain.",
)
@click.option("--zero-range", is_flag=True, help="Also give u_l(n), the factorization test and ξ.")
@units_option
@scenario_options()
def theory(scenario: Scenario, method: str, zero_range: bool, units: str) -> None:
    """Compute the flow by theory, averaged over lane counts."""
    from corridor.theory import flow, zero_range_summary
    from corridor.theory.curves import describe

    value, u = flow(scenario, method), units_for(scenario, units == "real")
    data: dict[str, Any] = {"scenario": scenario, "method": method, "flow": value}
    name = f"{method}: {describe(scenario)}" if scenario.rule == "walk" else method
    lines = [*heading(scenario, u.si_units), f"flow  {value * u.flow.factor:.9f} {u.flow.unit} ({name})"]
    if zero_range:
        data["zero_range"] = summary = zero_range_summary(scenario)
        lines += [*(f"{key}: {value}" for key, value in summary.items() if key != "u"), "u:"]
        for n, row in enumerate(summary["u"]):
            lines.append(f"  n = {n}: " + "  ".join(f"{share:.6f}" for share in row))
    if u.si_units:
        from corridor.safety.warnings import safety_warnings

        data["warnings"] = safety_warnings(scenario)
    emit(data, lines)
