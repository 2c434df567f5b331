from typing import Any

import click

from corridor.scenario import Scenario
from ui.cli.output import emit, progress_bar, runs_option
from ui.cli.recording_flags import recordings_as_runs
from ui.cli.scenario_flags import scenario_options
from ui.export.clip import LAYOUTS, Clip
from ui.system import start_without_display
from ui.views.settings import COLOURINGS


@click.command()
@click.option("--out", metavar="FILE", required=True, help=".mp4, .webm, .gif; a folder or .png for frames.")
@click.option(
    "--layout",
    type=click.Choice(LAYOUTS),
    metavar="NAME",
    help=f"What goes with the floor: one of {', '.join(LAYOUTS)}.  [default: what suits the scenario]",
)
@click.option(
    "--vary",
    metavar="NAME=VALUES",
    help="Go through the values of a setting in turn, such as density=0.05:0.95:19 or doors.0.width_m=1,2.",
)
@click.option(
    "--seconds",
    type=float,
    help="Length of the clip.  [default: 10; an evacuation, to its end; with --vary, some per value]",
)
@click.option("--fps", type=int, default=Clip.fps, show_default=True, help="Frames per second.")
@click.option("--size", metavar="WxH", default="1920x1080", show_default=True, help="In pixels.")
@click.option(
    "--first-step",
    type=int,
    help="The step of the first frame.  [default: 0; a ring beside its diagram, settled]",
)
@click.option(
    "--steps-per-second",
    type=float,
    help="[default: 5; real time with --units real, the walk rule or a recording; "
    "faster for a long evacuation]",
)
@click.option("--theme", type=click.Choice(["light", "dark"]), default="light", show_default=True)
@click.option("--colour", type=click.Choice(list(COLOURINGS)), help="[default: speed, or by group]")
@click.option("--trails", is_flag=True, help="Draw the way that each person has just come.")
@click.option("--lane", type=int, default=0, show_default=True, help="For the layouts space-time and step.")
@click.option("--caption/--no-caption", default=True, help="Show title, settings, seed and time.")
@click.option(
    "--units",
    type=click.Choice(["cells", "real"]),
    help="Cells and steps, or metres and seconds.  [default: real for real crowds and evacuations]",
)
@runs_option
@recordings_as_runs
@scenario_options(beside=True)
def animate(scenario: Scenario, beside: Scenario | None, out: str, **flags: Any) -> None:
    """Export a run or a recording as a video, a GIF or numbered frames.

    SCENARIO and --beside may each be a file of trajectories.
    """
    start_without_display()
    from ui.cli.clip_flags import clip_input, clip_of
    from ui.export.animation import write_clip

    source = clip_input(scenario, beside, flags)
    with progress_bar("done") as progress:
        clip, notes = write_clip(out, source, clip_of(source, flags), progress=progress)
    notes[:0] = [note for run in source.runs if not isinstance(run, Scenario) for note in run.notes]
    first, second = source.simulated
    data = {"scenario": first, "out": out, "frames": clip.frames, "layout": clip.layout, "warnings": notes}
    if second:
        data["beside"] = second
    seed = f" (seed {first.seed})" if first else ""
    emit(data, [f"Wrote {clip.frames:,} frames to {out}{seed}."])
