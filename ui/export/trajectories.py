"""Trajectories in metres, in the text format of PedPy."""

import numpy as np

from corridor.errors import Progress, Stop, check, never
from corridor.files.atomic import PathLike
from corridor.files.side_file import file_with_record
from corridor.model.simulation import make_engine
from corridor.scenario import Scenario
from corridor.version import __version__

_CHUNK = 50_000


def save_trajectories(
    path: PathLike,
    scenario: Scenario,
    first_step: int,
    steps: int,
    stop: Stop = never,
    progress: Progress | None = None,
) -> None:
    """Frame 0 is `first_step`, and one frame follows for each step. Positions are cell centres."""
    how = {"what": "trajectories", "warmup": first_step, "steps": steps}
    with (
        file_with_record(path, scenario, how) as draft,
        draft.open("w", encoding="ascii", newline="\n") as file,
    ):
        engine = make_engine(scenario)
        engine.advance(first_step, stop)
        # PedPy finds the unit and the rate by substring, so users' text stays out of the header.
        file.write(
            f"# Corridor {__version__}, seed {scenario.seed}, from step {first_step}\n"
            f"# framerate: {1 / scenario.step_duration:.12g}\n# id frame x/m y/m z/m\n"
        )
        laps = np.zeros(engine.count, np.int64)
        for frame in range(steps + 1):
            engine.advance(1 if frame else 0)
            people = engine.frame().people
            ids = people.id
            if scenario.ends == "periodic":
                # A new id for each lap, or PedPy would see a jump.
                if frame:
                    laps += (people.x - people.dx) // scenario.length != 0
                ids = ids + laps * len(people)
            x, y = (people.x + 0.5) * scenario.cell_size, (people.lane + 0.5) * scenario.cell_size
            line = f"%d {frame} %.4f %.4f 0\n"
            for k in range(0, len(ids), _CHUNK):
                check(stop)
                rows = zip(*(column[k : k + _CHUNK].tolist() for column in (ids, x, y)), strict=True)
                file.write("".join([line % row for row in rows]))
            check(stop)
            if progress:
                progress(frame, steps)
