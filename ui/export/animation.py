"""Exporting a clip: the one path behind both the window's dialog and `corridor animate`."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import closing
from dataclasses import asdict
from pathlib import Path

import av
import numpy as np
from PySide6.QtGui import QImage

from corridor.errors import InputError, Message, Progress, Stop, check, never
from corridor.files.atomic import PathLike, atomic_file, atomic_folder
from corridor.files.beside import beside_entry
from corridor.files.record import record_text
from corridor.measure.clearing import check_evacuable
from corridor.scenario import Scenario
from corridor.scenario.settings import empties
from ui.export import encoders
from ui.export.clip import VIDEOS, Clip, check_clip_target, checked, frame_files, frame_name
from ui.export.film.inputs import ClipInput
from ui.export.film.painter import FramePainter
from ui.export.film.scripts import Script, write_script
from ui.export.film.texts import evacuates

_PALETTE_FRAMES = 8


def export_clip(
    path: PathLike,
    source: ClipInput,
    clip: Clip,
    stop: Stop = never,
    progress: Progress | None = None,
    **fits: bool,
) -> list[Message]:
    """`write_clip` for the export process, which passes on only the notes."""
    return write_clip(path, source, clip, stop, progress, **fits)[1]


def write_clip(
    path: PathLike,
    source: ClipInput,
    clip: Clip,
    stop: Stop = never,
    progress: Progress | None = None,
    *,
    fit_length: bool = False,
    fit_pace: bool = False,
) -> tuple[Clip, list[Message]]:
    """Write the clip, or nothing at all. Returns the clip as it was made, and notes for the user.

    With `fit_length` or `fit_pace`, its length or pace gives way to one that suits what is shown.
    """
    suffix = Path(path).suffix.lower()
    clip, notes = checked(clip, suffix)
    check_clip_target(path)
    script = write_script(source, clip.layout, stop, progress)
    clip = script.timed(clip, fit_length, fit_pace, stop)
    first, record = script.content(clip, 0, stop), _record(source, clip)

    with closing(FramePainter(clip, source.settings, first, script.plans)) as painter:

        def images(frames: Iterable[int], report: Progress | None = None) -> Iterator[QImage]:
            for frame in frames:
                check(stop)
                yield painter.paint(script.content(clip, frame, stop))
                if report:
                    report(frame + 1, clip.frames)

        every = images(range(clip.frames), progress)
        if suffix in VIDEOS:
            _write_video(path, every, images, clip, record)
        else:
            notes += _write_frames(path, every, clip, record)
    messages = [*map(Message, notes), *_what_is_missed(script, clip), *script.warnings]
    return clip, list(dict.fromkeys(messages))


def _record(source: ClipInput, clip: Clip) -> str:
    """The text inside the file from which the clip can be opened and made again."""
    how = clip.record() | {"view": asdict(source.settings)}
    if source.has_evacuation:
        how["runs"] = source.evacuation_runs
    if source.tour:
        how["vary"] = source.tour.vary
    if names := [run.recording.name for run in source.runs if not isinstance(run, Scenario)]:
        how["recordings"] = names
    first, second = source.simulated
    return record_text(first, how | beside_entry(second))


def _write_video(
    path: PathLike,
    every: Iterable[QImage],
    images: Callable[[list[int]], Iterable[QImage]],
    clip: Clip,
    record: str,
) -> None:
    suffix = Path(path).suffix.lower()
    try:
        with atomic_file(path) as draft:
            if suffix == ".gif":
                some = np.unique(np.linspace(0, clip.frames - 1, _PALETTE_FRAMES).astype(int)).tolist()
                encoders.write_gif(draft, images(some), every, clip, record)
            else:
                encoders.write_video(draft, suffix, every, clip, record)
    except av.FFmpegError as error:
        raise InputError(f"Cannot write {path}: {str(error.strerror).lower()}.") from error


def _write_frames(path: PathLike, every: Iterable[QImage], clip: Clip, record: str) -> list[str]:
    folder, stem = frame_files(path)
    with atomic_folder(folder, (frame_name(stem, frame) for frame in range(clip.frames))) as draft:
        encoders.write_frames(draft, stem, every, record)
    later = folder / frame_name(stem, clip.frames)
    if later.exists():
        return [f"{later.name} and the frames after it are left from an earlier export."]
    return []


def _what_is_missed(script: Script, clip: Clip) -> list[Message]:
    """Notes on what the clip was too short to show. Ask after its last frame."""
    values = len(script.source.scenarios) if script.source.tour else 0
    inside = sum(len(each.moment.frame.people) for each in script.playheads if evacuates(each))
    if values > clip.frames:
        cause = f"{clip.frames:,} frames cannot show all {values:,} values."
        return [Message(cause, "Raise --seconds or --fps.", "Make the clip longer.")]
    if inside and (faults := _why_never_empty(script)):
        return faults
    if inside:
        cause, needed = f"The clip ends with {inside:,} still inside.", script.seconds_to_end(clip)
        if needed:
            cause += f" At this pace it needs {needed:,} seconds."
        return [Message(cause, "Raise --seconds or --steps-per-second.", "Make it longer or faster.")]
    return []


def _why_never_empty(script: Script) -> list[Message]:
    try:
        for scenario in filter(empties, script.source.scenarios):
            check_evacuable(scenario)
    except InputError as error:
        return [error.message]
    return []
