"""Fits the settings of a scenario's rule to measured speeds."""

from collections.abc import Sequence
from dataclasses import dataclass

from corridor.errors import Stop, never
from corridor.files.measured import Measured
from corridor.safety.calibration.hops import fit_hops
from corridor.safety.calibration.target import Target
from corridor.safety.calibration.walking import fit_walking
from corridor.safety.comparison import compare, pool
from corridor.scenario import Scenario
from corridor.scenario.facts import is_used
from corridor.scenario.settings import settings_about
from corridor.scenario.wording import size_text


@dataclass(frozen=True)
class Calibration:
    """A fitted scenario. `rms_m_s` is that of its simulation, as `compare` gives it."""

    scenario: Scenario
    rms_m_s: float
    notes: tuple[str, ...]

    @property
    def settings(self) -> dict[str, str]:
        """The name of each fitted setting, and its value with the unit."""
        s = self.scenario
        if s.rule == "walk":
            return {
                "free speed": f"{s.free_speed:g} ± {s.speed_spread:g} m/s",
                "time gap": f"{s.time_gap:g} s",
                "cell size": f"{s.cell_size:g} m",
            }
        return {
            "v_max": f"{s.v_max}",
            "p": f"{s.p:g}",
            "cell size": f"{s.cell_size:g} m",
            "step duration": f"{s.step_duration:g} s",
        }

    @property
    def text(self) -> str:
        fitted = ", ".join(f"{name} {value}" for name, value in self.settings.items())
        return (
            f"Calibrated: {fitted}, which makes the corridor {size_text(self.scenario, si_units=True)}. "
            f"The simulation is {self.rms_m_s:.3f} m/s RMS from the target."
        )


def calibrate(scenario: Scenario, datasets: Sequence[Measured], *, stop: Stop = never) -> Calibration:
    """Find the settings of the scenario's rule that come closest to the data."""
    data = pool(datasets)
    target = Target(data)
    scenario, changes = _in_single_file(scenario) if data.per == "m" else (scenario, [])
    fit = fit_walking if scenario.rule == "walk" else fit_hops
    fitted, doubts = fit(scenario, target, stop)
    comparison = compare(fitted, datasets, stop=stop)
    least, most = data.density[data.occupied].min(), data.density[data.occupied].max()
    if most < 2 * least:
        covered = f"The data cover only densities from {least:.3g} to {most:.3g}."
        doubts.append(f"{covered} Outside them, the fit says little.")
    return Calibration(fitted, comparison.rms_m_s, (*changes, *doubts, *comparison.notes))


def _in_single_file(scenario: Scenario) -> tuple[Scenario, list[str]]:
    """Cut a scenario down to one lane, with a note on what that drops."""
    if scenario.width == 1:
        return scenario, []
    dropped = dict.fromkeys(("lane_change", "groups", *settings_about("situation")))
    lane = scenario.replace(width=1, density=scenario.density, **dropped)
    is_plain = not any(is_used(scenario, name) for name in dropped)
    lost = "" if is_plain else " without walls, lane changes, groups or open ends"
    return lane, [f"The data are per metre, so the result is a single lane{lost}."]
