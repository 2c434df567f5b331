"""The commands that draw without a display: `figures`, `animate` and `report`."""

import click

from corridor.errors import whole_number
from corridor.scenario import Scenario
from ui.cli.options import emit, json_option, progress_bar, scenario_options, units_option
from ui.export.clip import LAYOUTS, Clip, parse_size
from ui.system import start_without_display


@click.command()
@click.option("--out", metavar="FOLDER", required=True, help="Where the files go; made if it is missing.")
@click.option("--seed", type=int, help="Instead of the presets' seed.")
@json_option
def figures(out: str, seed: int | None, as_json: bool) -> None:
    """Compute the paper's Figures 2, 4 and 5 as PNG, PDF and CSV."""
    start_without_display()
    from ui.export.figures import export_figures

    with progress_bar("curves") as progress:
        files = export_figures(out, seed, progress)
    emit(as_json, {"out": out, "files": files}, [f"Wrote {', '.join(files)} to {out}."])


@click.command()
@click.option(
    "--out", metavar="FILE", required=True, help=".mp4, .webm or .gif; a folder or .png for frames."
)
@click.option("--seconds", type=float, default=Clip.seconds, show_default=True, help="Length of the clip.")
@click.option("--fps", type=int, default=Clip.fps, show_default=True, help="Frames per second.")
@click.option("--size", metavar="WxH", default="1920x1080", show_default=True, help="In pixels.")
@click.option("--first-step", type=int, default=0, show_default=True, help="The step of the first frame.")
@click.option("--steps-per-second", type=float, help="[default: 5; in real units, real time]")
@click.option("--layout", type=click.Choice(list(LAYOUTS)), default=Clip.layout, show_default=True)
@click.option("--theme", type=click.Choice(["light", "dark"]), default="light", show_default=True)
@click.option(
    "--colour",
    type=click.Choice(["speed", "group", "direction", "service"]),
    default="speed",
    show_default=True,
)
@click.option("--lane", type=int, default=0, show_default=True, help="The lane of the space–time plot.")
@click.option("--caption/--no-caption", default=True, help="Show title, settings, seed and time.")
@units_option
@json_option
@scenario_options()
def animate(
    scenario: Scenario,
    out: str,
    seconds: float,
    fps: int,
    size: str,
    first_step: int,
    steps_per_second: float | None,
    layout: str,
    theme: str,
    colour: str,
    lane: int,
    caption: bool,
    units: str,
    as_json: bool,
) -> None:
    """Export a run as a video, a GIF or numbered frames."""
    if steps_per_second is None:
        steps_per_second = 1 / scenario.step_duration if units == "real" else Clip.steps_per_second
    clip = Clip(
        seconds, fps, *parse_size(size), first_step, steps_per_second, layout, theme == "dark", caption
    )
    whole_number("lane", lane, 0, scenario.width - 1)
    start_without_display()
    from ui.export.animation import export_clip
    from ui.export.film import Subject
    from ui.views.corridor_picture import Scene

    with progress_bar("frames") as progress:
        subject = Subject(scenario, Scene(units == "real", colour, chosen_lane=lane))
        notes = export_clip(out, subject, clip, progress=progress)
    data = {"scenario": scenario, "out": out, "frames": clip.frames, "warnings": notes}
    emit(as_json, data, [f"Wrote {clip.frames:,} frames to {out} (seed {scenario.seed})."])


@click.command()
@click.option("--out", metavar="PDF", required=True, help="The report to write.")
@click.option("--data", metavar="FILE", multiple=True, help="A measured table to compare with. Repeatable.")
@click.option("--per", type=click.Choice(["m", "m2"]), help="The density unit of --data, if it states none.")
@click.option("--columns", help="density,speed or density,flow, if --data has no header.")
@click.option("--runs", type=int, default=200, show_default=True, help="Runs, if the corridor evacuates.")
@json_option
@scenario_options()
def report(
    scenario: Scenario,
    out: str,
    data: tuple[str, ...],
    per: str | None,
    columns: str | None,
    runs: int,
    as_json: bool,
) -> None:
    """Write a PDF with capacity, level of service and the limits."""
    from corridor.files.measured import read_all
    from corridor.safety.evacuation import MAX_RUNS
    from corridor.safety.units import natural_per

    whole_number("runs", runs, 1, MAX_RUNS)
    start_without_display()
    from ui.export.report import export_report

    datasets = read_all(data, per=per, columns=columns, default_per=natural_per(scenario)) if data else []
    with progress_bar("runs") as progress:
        warnings = export_report(out, scenario, datasets=tuple(datasets), runs=runs, progress=progress)
    emit(
        as_json,
        {"scenario": scenario, "out": out, "warnings": warnings},
        [f"Wrote {out} (seed {scenario.seed})."],
    )
