import textwrap
from collections import Counter
from dataclasses import asdict

import click

from corridor.presets import load_preset
from corridor.scenario import Scenario
from corridor.scenario.variants import gait_of
from corridor.version import __version__
from ui.cli.output import emit, progress_bar, table
from ui.cli.scenario_flags import scenario_options


def _paragraph(label: str, text: str) -> str:
    return textwrap.fill(text, 100, initial_indent=f"  {label:<11}", subsequent_indent=" " * 13)


@click.command()
@click.option("--band", metavar="FILE", help="RiMEA 16's table of 10, 50 and 90 % speeds in single file.")
@scenario_options(default=lambda: load_preset("weidmann"))
def verify(scenario: Scenario, band: str | None) -> None:
    """Run the RiMEA, IMO and ISO verification tests, and compare the walk rule with experiments.

    The tests run on the presets weidmann and design-crowd, and the experiments on measured-crowd, unless
    you give a crowd. Only its way of walking and its seed count: each test brings its own floor and people.
    """
    from corridor.files.tables.reading import read_measured
    from corridor.safety import verification

    measured = None if band is None else read_measured(band, default_per="m")
    crowd = None if gait_of(scenario) == gait_of(load_preset("weidmann")) else scenario
    with progress_bar("tests") as progress:
        checks = verification.verify(measured, crowd=crowd, seed=scenario.seed, progress=progress)
    cases = [] if crowd and crowd.rule == "hop" else verification.experiments(crowd, seed=scenario.seed)
    lines = []
    for check in checks:
        lines += [
            f"{check.name}: {check.verdict}",
            _paragraph("measured", check.text),
            _paragraph("criterion", check.criterion),
            _paragraph("settings", check.settings),
            "",
        ]
    verdicts = Counter(check.passed for check in checks)
    if cases:
        lines += [
            f"Experiments, against {'this crowd' if crowd else 'the preset measured-crowd'}",
            *table([verification.EXPERIMENT_HEADINGS, *(case.cells for case in cases)], named=True),
            textwrap.fill(verification.LIMITS, 100),
            "",
        ]
    lines += [
        f"{verdicts[True]} passed, {verdicts[False]} failed, {verdicts[None]} without a verdict.",
        textwrap.fill(verification.DISCLAIMER, 100),
    ]
    data = {
        "version": __version__,
        "tests": [asdict(check) for check in checks],
        "experiments": [asdict(case) for case in cases],
        "limits": verification.LIMITS,
        "disclaimer": verification.DISCLAIMER,
        "warnings": list(measured.notes) if measured else [],
    }
    emit(data, lines)
