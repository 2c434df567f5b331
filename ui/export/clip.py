"""The length, size, pace and layout of a clip, and their limits."""

import re
from dataclasses import dataclass, replace
from pathlib import Path

from corridor.errors import InputError, whole_number
from corridor.files.atomic import PathLike, check_target

_OF_EVACUATIONS = ("remaining", "clearing", "crowding", "exits")
_OF_LANES = ("space-time", "lanes", "gaps", "flow", "step", "rates")
LAYOUTS = ("corridor", "diagram", *_OF_EVACUATIONS, *_OF_LANES, "map", "counts")
"""The corridor alone, and then the names of `PLOTS`, which takes too long to import for a help text."""
VIDEOS = (".mp4", ".webm", ".gif")
MAX_SECONDS = 3600
MAX_FPS = 120
MAX_GIF_FPS = 50  # a GIF counts in hundredths of a second, and players slow down anything under two
MAX_STEPS_PER_SECOND = 1_000_000


@dataclass(frozen=True)
class Clip:
    """How a clip is made: its length, size, start, pace and look."""

    seconds: float = 10.0
    fps: int = 30
    width: int = 1920
    height: int = 1080
    first_step: int = 0
    steps_per_second: float = 5.0
    layout: str = "diagram"
    dark: bool = False
    caption: bool = True
    fits_length: bool = False
    """Whether `seconds` is to give way to a length that suits what is shown."""
    fits_pace: bool = False
    """The same for `steps_per_second`."""

    @property
    def frames(self) -> int:
        return max(1, round(self.seconds * self.fps))

    @property
    def size_text(self) -> str:
        return f"{self.width}x{self.height}"

    def steps_at(self, frame: int) -> float:
        """How many steps of the run a frame is past its start."""
        return self.first_step + frame * self.steps_per_second / self.fps


def parse_size(text: str) -> tuple[int, int]:
    if not (found := re.fullmatch(r"\s*(\d{1,9})\s*[x×]\s*(\d{1,9})\s*", text, re.IGNORECASE)):
        raise InputError(f"size must be WIDTHxHEIGHT in pixels, such as 1920x1080, not {text!r}.")
    return int(found[1]), int(found[2])


def frame_files(path: PathLike) -> tuple[Path, str]:
    """The folder for numbered frames, and how their names begin."""
    target = Path(path)
    if target.suffix.lower() == ".png":
        return target.parent, re.sub(r"[-_]?%\d*d", "", target.stem) or "frame"
    return target, "frame"


def frame_name(stem: str, number: int) -> str:
    return f"{stem}_{number:06d}.png"


def checked(clip: Clip, suffix: str = "") -> tuple[Clip, list[str]]:
    """The clip as it can be made, and what had to be changed for that."""
    for name, top in (("seconds", MAX_SECONDS), ("steps per second", MAX_STEPS_PER_SECOND)):
        if not 0 < (value := getattr(clip, name.replace(" ", "_"))) <= top:
            raise InputError(f"{name} must be above 0 and at most {top:,}, not {value:g}.")
    gif = suffix.lower() == ".gif"
    whole_number("fps of a GIF" if gif else "fps", clip.fps, 1, MAX_GIF_FPS if gif else MAX_FPS)
    whole_number("first step", clip.first_step, 0, 10**12)
    short, long = sorted((clip.width, clip.height))
    if short < 16 or long > 7680 or short * long > 7680 * 4320:
        raise InputError(f"size must be from 16x16 to 7680x4320, not {clip.size_text}.")
    even, notes = replace(clip, width=clip.width // 2 * 2, height=clip.height // 2 * 2), []
    if even != clip:
        notes.append(f"Video needs an even size, so {clip.size_text} is made {even.size_text}.")
    if abs(clip.frames - clip.seconds * clip.fps) > 1e-6:
        notes.append(f"The length is rounded to {clip.frames:,} whole frames.")
    return even, notes


def check_clip_target(path: PathLike) -> None:
    suffix = Path(path).suffix.lower()
    if suffix in VIDEOS:
        check_target(path)
    elif suffix in ("", ".png") or Path(path).is_dir():
        check_target(frame_files(path)[0], folder=True)
    else:
        endings = "end in .mp4, .webm or .gif, or be a folder or a .png for numbered frames"
        raise InputError(f"Cannot write {path}: the name must {endings}.")
