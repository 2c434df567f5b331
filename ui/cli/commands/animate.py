"""The command `animate`."""

import click

from corridor.errors import whole_number
from corridor.scenario import Scenario
from ui.cli.output import emit, json_option, progress_bar, units_option
from ui.cli.scenario_flags import scenario_options
from ui.export.clip import LAYOUTS, Clip, parse_size
from ui.system import start_without_display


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
    from ui.views.settings import ViewSettings

    with progress_bar("frames") as progress:
        subject = Subject(scenario, ViewSettings(units == "real", colouring=colour, lane=lane))
        notes = export_clip(out, subject, clip, progress=progress)
    data = {"scenario": scenario, "out": out, "frames": clip.frames, "warnings": notes}
    emit(as_json, data, [f"Wrote {clip.frames:,} frames to {out} (seed {scenario.seed})."])
