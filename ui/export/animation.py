"""Exporting a clip: the one path behind both the window's dialog and `corridor animate`."""

from collections.abc import Iterable, Iterator
from contextlib import closing
from dataclasses import asdict, replace
from pathlib import Path

import av
import numpy as np
from PySide6.QtGui import QImage

from corridor.errors import InputError, Progress, Stop, check, never
from corridor.files.atomic import PathLike, atomic_file, atomic_folder
from corridor.files.record import record_text
from corridor.measure.diagram import compute_diagram
from corridor.measure.timeline import Timeline
from ui.export import encoders
from ui.export.clip import VIDEOS, Clip, check_clip_target, checked, frame_files, frame_name
from ui.export.film import Film, Subject, frame_content
from ui.views.plots.diagram import Diagram

# Plots are redrawn at most this often per second of film. The diagram's points only creep.
_PLOT_RATE = {"corridor": 1, "diagram": 5, "space-time": 30}


def export_clip(
    path: PathLike, subject: Subject, clip: Clip, stop: Stop = never, progress: Progress | None = None
) -> list[str]:
    """Write the clip, or nothing at all; returns notes for the user."""
    suffix = Path(path).suffix.lower()
    clip, notes = checked(clip, suffix)
    check_clip_target(path)
    if clip.layout == "diagram" and not (subject.diagram and subject.diagram.findings.points):
        findings = compute_diagram(subject.scenario, stop=stop)
        diagram = replace(subject.diagram, findings=findings) if subject.diagram else Diagram(findings)
        subject = replace(subject, diagram=diagram)
    timeline = Timeline(subject.scenario)
    record = record_text(subject.scenario, clip.record() | {"view": asdict(subject.settings)})

    def images(film: Film, numbers: Iterable[int], tell: Progress | None = None) -> Iterator[QImage]:
        snapshot, chart, plotted = None, None, None
        for number in numbers:
            check(stop)
            step, phase = clip.moment(number)
            if snapshot is None or snapshot.frame.step != step:
                snapshot, chart = frame_content(timeline, subject, clip.layout, step, stop)
            slot = number * _PLOT_RATE[clip.layout] // clip.fps
            if chart and slot != plotted:
                film.draw_chart(chart)
                chart, plotted = None, slot
            film.draw_corridor(snapshot, phase)
            yield film.image
            if tell:
                tell(number + 1, clip.frames)

    with closing(Film(subject, clip)) as film:
        every = images(film, range(clip.frames), progress)
        if suffix not in VIDEOS:
            folder, stem = frame_files(path)
            with atomic_folder(folder) as draft:
                encoders.write_frames(draft, stem, every, record)
            if (later := folder / frame_name(stem, clip.frames)).exists():
                notes.append(f"{later.name} and the frames after it are left from an earlier export.")
            return notes
        try:
            with atomic_file(path) as draft:
                if suffix == ".gif":
                    some = np.unique(np.linspace(0, clip.frames - 1, 8).astype(int)).tolist()
                    encoders.write_gif(draft, images(film, some), every, clip, record)
                else:
                    encoders.write_video(draft, suffix, every, clip, record)
        except av.FFmpegError as error:
            raise InputError(f"Cannot write {path}: {str(error.strerror).lower()}.") from error
    return notes
