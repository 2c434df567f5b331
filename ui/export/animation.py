"""Exporting a clip: the one path behind both the window's dialog and `corridor animate`."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import asdict
from itertools import chain
from pathlib import Path
from typing import Any

from PySide6.QtGui import QImage

from corridor.errors import Message, Progress, Stop, check, never
from corridor.files.atomic import PathLike
from corridor.files.record import beside_entry, record_text
from corridor.scenario import Scenario
from ui.export import encoders
from ui.export.clip import VIDEOS, Clip, check_clip_target, checked
from ui.export.film.content import evacuates
from ui.export.film.inputs import ClipInput
from ui.export.film.painter import FramePainter
from ui.export.film.scripts import Script, write_script

_PALETTE_FRAMES = 8


def export_clip(*arguments: Any, **keywords: Any) -> list[Message]:
    """`write_clip` for the export process, which passes on only the notes."""
    return write_clip(*arguments, **keywords)[1]


def write_clip(
    path: PathLike, source: ClipInput, clip: Clip, stop: Stop = never, progress: Progress | None = None
) -> tuple[Clip, list[Message]]:
    """Write the clip, or nothing at all. Returns the clip as it was made, and notes for the user."""
    suffix = Path(path).suffix.lower()
    clip, notes = checked(clip, suffix)
    check_clip_target(path)
    script = write_script(source, clip.layout, stop, progress)
    clip = script.timed(clip, stop)
    painter = FramePainter(clip, source.settings, script.content(clip, 0, stop), script.plans)

    def images(frames: Iterable[int], report: Progress | None = None) -> Iterator[QImage]:
        for frame in frames:
            check(stop)
            yield painter.paint(script.content(clip, frame, stop))
            if report:
                report(frame + 1, clip.frames)

    every, record = images(range(clip.frames), progress), _record(source, clip)
    samples = images(range(0, clip.frames, math.ceil(clip.frames / _PALETTE_FRAMES)))
    if suffix in VIDEOS:
        encoders.write_video(path, every, chain(samples, images([clip.frames - 1])), clip, record)
    else:
        notes += encoders.write_frames(path, every, clip, record)
    messages = [*map(Message, notes), *_what_is_missed(script, clip), *script.warnings]
    return clip, list(dict.fromkeys(messages))


def _record(source: ClipInput, clip: Clip) -> str:
    """The text inside the file from which the clip can be opened and made again."""
    how = {"what": "animation", **asdict(clip), "view": asdict(source.settings)}
    del how["fits_length"], how["fits_pace"]
    if source.has_evacuation:
        how["runs"] = source.evacuation_runs
    if source.tour:
        how["vary"] = source.tour.vary
    if names := [run.recording.name for run in source.runs if not isinstance(run, Scenario)]:
        how["recordings"] = names
    first, second = source.simulated
    return record_text(first, how | beside_entry(second))


def _what_is_missed(script: Script, clip: Clip) -> list[Message]:
    """Notes on what the clip was too short to show. Ask after its last frame."""
    values = len(script.source.scenarios) if script.source.tour else 0
    inside = sum(len(each.moment.frame.people) for each in script.playheads if evacuates(each))
    if values > clip.frames:
        cause = f"{clip.frames:,} frames cannot show all {values:,} values."
        return [Message(cause, "Raise --seconds or --fps.", "Make the clip longer.")]
    if not inside or any(side.refusal for side in script.sides):  # a refusal is among the warnings
        return []
    cause, needed = f"The clip ends with {inside:,} still inside.", script.seconds_to_end(clip)
    if needed:
        cause += f" At this pace it needs {needed:,} seconds."
    return [Message(cause, "Raise --seconds or --steps-per-second.", "Make it longer or faster.")]
