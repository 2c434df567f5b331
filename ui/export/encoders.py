"""Frames to files, one at a time, through the FFmpeg libraries that come with PyAV."""

import io
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from fractions import Fraction
from itertools import chain
from pathlib import Path
from typing import Any

import av
import av.filter
import numpy as np
from av.video.reformatter import VideoReformatter
from PySide6.QtGui import QImage

from corridor.errors import InputError
from corridor.files.atomic import PathLike, atomic_file, atomic_folder
from corridor.files.record import add_gif_record
from ui.export.clip import Clip, frame_files, frame_name
from ui.export.pictures import png_bytes

_H264 = {"preset": "veryfast", "crf": "18"}
_VP9 = {"deadline": "realtime", "cpu-used": "8", "row-mt": "1", "crf": "26", "b": "0"}
_CODECS = {".mp4": ("libx264", _H264, {"movflags": "+faststart"}), ".webm": ("libvpx-vp9", _VP9, {})}
"""For each suffix: the codec, its options, and those of the file."""
_BT709 = _VIDEO_RANGE = 1  # FFmpeg's numbers for these
# The same by name, which is all that PyAV 14 takes for a conversion.
_VIDEO_PIXELS: dict[str, Any] = {"format": "yuv420p", "dst_colorspace": "ITU709", "dst_color_range": "MPEG"}


def _frame(image: QImage, number: int, clip: Clip, keep: bool = False) -> av.VideoFrame:
    """The clip's frame of that number: a view of the image, or a copy to `keep` while the next is painted."""
    pixels = np.frombuffer(image.constBits(), np.uint8).reshape(image.height(), image.width(), 4)
    frame = av.VideoFrame.from_numpy_buffer(pixels.copy() if keep else pixels, format="bgra")
    frame.pts, frame.time_base = number, Fraction(1, clip.fps)
    return frame


class _Sink(io.FileIO):
    """A file that fails only once. PyAV writes on after an error, and prints a traceback for each."""

    _failed = False

    def write(self, data: Any) -> int:
        rest = memoryview(data)
        try:
            while rest and not self._failed:
                rest = rest[super().write(rest) :]
        except OSError:
            self._failed = True
            raise
        return len(data)


@contextmanager
def _container(path: Path, kind: str, options: dict[str, str]) -> Iterator[av.container.OutputContainer]:
    # Opened by Python: on Windows, a draft that FFmpeg itself holds open cannot be cleared after Ctrl-C.
    with _Sink(str(path), "w") as file, av.open(file, "w", format=kind, options=options) as container:
        yield container


def _sized(stream: av.stream.Stream, clip: Clip, pixel_format: str) -> av.VideoStream:
    assert isinstance(stream, av.VideoStream)
    context = stream.codec_context
    context.width, context.height, context.pix_fmt = clip.width, clip.height, pixel_format
    return stream


def _encode_video(path: Path, suffix: str, images: Iterable[QImage], clip: Clip, record: str) -> None:
    """Encode the images as MP4 or WebM, with the record as the file's comment."""
    codec, options, muxing = _CODECS[suffix]
    with _container(path, suffix[1:], muxing) as container:
        container.metadata["comment"] = record
        stream = _sized(container.add_stream(codec, rate=clip.fps, options=options), clip, "yuv420p")
        # Untagged, players guess the colours from the size, and guess differently.
        context = stream.codec_context
        context.colorspace = context.color_primaries = context.color_trc = _BT709
        context.color_range, context.thread_type = _VIDEO_RANGE, "AUTO"
        converter = VideoReformatter()
        for number, image in enumerate(images):
            frame = converter.reformat(_frame(image, number, clip), **_VIDEO_PIXELS)
            container.mux(stream.encode(frame))
        container.mux(stream.encode())


def _palette(samples: Iterable[QImage], clip: Clip) -> av.VideoFrame:
    """The 256 colours that suit the sample frames best."""
    graph, tick = av.filter.Graph(), Fraction(1, clip.fps)
    source = graph.add_buffer(width=clip.width, height=clip.height, format="bgra", time_base=tick)
    graph.link_nodes(source, graph.add("palettegen"), graph.add("buffersink")).configure()
    for number, image in enumerate(samples):
        graph.vpush(_frame(image, number, clip, keep=True))
    graph.vpush(None)
    return graph.vpull()


def _ready(graph: av.filter.Graph) -> Iterator[av.VideoFrame]:
    """The frames that the filters have finished so far."""
    with suppress(av.BlockingIOError, av.EOFError):
        while True:
            yield graph.vpull()


def _encode_gif(path: Path, palette: av.VideoFrame, images: Iterable[QImage], clip: Clip) -> None:
    """Encode a looping GIF. With the palette made beforehand, no frame has to wait for the last."""
    graph, tick = av.filter.Graph(), Fraction(1, clip.fps)
    source = graph.add_buffer(width=clip.width, height=clip.height, format="bgra", time_base=tick)
    colours = graph.add_buffer(width=16, height=16, format=palette.format.name, time_base=tick)
    use = graph.add("paletteuse", "dither=none:diff_mode=rectangle")
    source.link_to(use, 0, 0)
    colours.link_to(use, 0, 1)
    use.link_to(graph.add("buffersink"))
    graph.configure()
    palette.pts = 0
    colours.push(palette)
    colours.push(None)
    with _container(path, "gif", {"loop": "0", "final_delay": str(round(100 / clip.fps))}) as container:
        stream = _sized(container.add_stream("gif", rate=clip.fps), clip, "pal8")
        for number, image in enumerate(chain(images, [None])):  # None drains the filters
            source.push(None if image is None else _frame(image, number, clip, keep=True))
            for indexed in _ready(graph):
                container.mux(stream.encode(indexed))
        container.mux(stream.encode())


def write_video(
    path: PathLike, images: Iterable[QImage], samples: Iterable[QImage], clip: Clip, record: str
) -> None:
    """Write an MP4, WebM or GIF file that holds the record. Only a GIF reads `samples`, for its palette."""
    suffix = Path(path).suffix.lower()
    try:
        with atomic_file(path) as draft:
            if suffix == ".gif":
                _encode_gif(draft, _palette(samples, clip), images, clip)
                add_gif_record(draft, record)
            else:
                _encode_video(draft, suffix, images, clip, record)
    except av.FFmpegError as error:
        raise InputError(f"Cannot write {path}: {str(error.strerror).lower()}.") from error


def write_frames(path: PathLike, images: Iterable[QImage], clip: Clip, record: str) -> list[str]:
    """Write numbered PNG files. Returns a note if frames of a longer clip remain beside them."""
    folder, stem = frame_files(path)
    with atomic_folder(folder, (frame_name(stem, frame) for frame in range(clip.frames))) as draft:
        for number, image in enumerate(images):
            (draft / frame_name(stem, number)).write_bytes(png_bytes(image, record))
    later = folder / frame_name(stem, clip.frames)
    note = f"{later.name} and the frames after it are left from an earlier export."
    return [note] if later.exists() else []
