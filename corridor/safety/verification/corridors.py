"""The verification tests in straight corridors."""

import numpy as np

from corridor.errors import InputError
from corridor.files.measured import Measured
from corridor.measure.clearing import clearing_times
from corridor.model.simulation import make_engine
from corridor.safety.comparison import inside_band
from corridor.safety.verification.rig import Result, Rig, listed
from corridor.scenario import Scenario
from corridor.scenario.parts import SPREADS_CUT


def _lone_walk(rig: Rig, speed: float) -> tuple[float, float, str, str]:
    """The mean time for 40 m at a prescribed speed, the step duration, and result and settings in words."""
    crowd, size = rig.crowd, rig.size_text(2, 40)
    alone = rig.corridor(2, 40, ends="open", pedestrians=1, groups=[{"area": (0, 0, 1, rig.cells(2))}])
    if rig.walks:
        seconds = rig.mean_time(alone.replace(free_speed=speed, speed_spread=0), 1)
        settings = f"{size}, one person with a free speed of {speed:g} m/s"
        return seconds, crowd.step_duration, f"{seconds:.1f} s", settings
    runs, step = 400, crowd.p * crowd.v_max * crowd.cell_size / speed
    times = clearing_times(alone.replace(step_duration=step), runs, stop=rig.stop)
    times -= step * (-alone.length % crowd.v_max) / crowd.v_max  # the last stride overshoots the finish line
    low, high = np.percentile(times, [5, 95])
    text = f"{times.mean():.1f} s on average; nine runs in ten take {low:.1f} to {high:.1f} s"
    settings = f"{size}, one person, {runs} runs, with the crowd's step set to {step:.3f} s for {speed:g} m/s"
    return float(times.mean()), step, text, settings


def rimea_1(rig: Rig) -> Result:
    seconds, _, text, settings = _lone_walk(rig, 1.33)
    return seconds, 26 <= seconds <= 34, text, settings


def imo_1(rig: Rig) -> Result:
    seconds, step, text, settings = _lone_walk(rig, 1.0)
    return seconds, abs(seconds - 40) <= step, text, settings


def _diagram(rig: Rig, ring: Scenario, counts: list[int]) -> tuple[list[dict[str, float]], str]:
    area = ring.width * ring.length * ring.cell_size**2
    densities, speeds = np.array(counts) / area, rig.speeds(ring, counts)
    points = [
        {"density_per_m2": density, "speed_m_s": speed, "flow_per_m_s": density * speed}
        for density, speed in zip(densities.tolist(), speeds.tolist(), strict=True)
    ]
    flows = f"flow {listed(densities * speeds)} persons/(m·s)"
    return points, f"At {listed(densities, '.1f')} /m²: speed {listed(speeds)} m/s, {flows}"


def rimea_4(rig: Rig) -> Result:
    ring = rig.corridor(10, 40)
    cells, most = ring.width * ring.length, ring.cell_size**-2
    asked = [0.5, 1, 2, 3, 4, 5, 6]
    counts = [round(cells * density / most) for density in asked if density <= most]
    points, text = _diagram(rig, ring, counts)
    if beyond := [density for density in asked if density > most]:
        text += f"; {listed(beyond, 'g')} /m² is beyond the model's {most:.2f} /m²"
    return points, None, text, f"{rig.size_text(10, 40)}, periodic"


def iso_13(rig: Rig) -> Result:
    counts = [60, 120, 240, 360, 480]
    points, text = _diagram(rig, rig.corridor(2, 60), counts)
    speeds, flows = ([point[key] for point in points] for key in ("speed_m_s", "flow_per_m_s"))
    falls = speeds == sorted(speeds, reverse=True) and speeds[-1] < speeds[0]
    hump = max(flows) > max(flows[0], flows[-1])
    return points, falls and hump, text, f"{rig.size_text(2, 60)}, periodic, {listed(counts, 'd')} people"


def rimea_16(rig: Rig, band: Measured | None) -> Result:
    ring = rig.corridor(rig.crowd.cell_size, 200)
    metres, most = ring.length * ring.cell_size, 1 / ring.cell_size
    asked = np.arange(1, 9) / 4 if band is None else band.density
    reachable = asked[asked <= most]
    if not len(reachable):
        raise InputError(f"every density of the band is beyond the model's {most:.2f} /m.")
    counts = np.unique(np.maximum(np.round(reachable * metres), 1)).astype(int)
    counts = counts[:: -(-len(counts) // 50)]  # a finely sampled band would take long and tell no more
    densities, speeds = counts / metres, rig.speeds(ring, counts.tolist())
    points = [
        {"density_per_m": density, "speed_m_s": speed}
        for density, speed in zip(densities.tolist(), speeds.tolist(), strict=True)
    ]
    settings = f"One lane, a ring of {metres:.0f} m"
    if band is None or band.band is None:
        return points, None, f"At {listed(densities)} /m: {listed(speeds)} m/s; no band was given", settings
    outside = ~inside_band(band, densities, speeds)
    span = f"from {densities[0]:.1f} to {densities[-1]:.1f} /m"
    text = f"Inside at {np.sum(~outside)} of {len(speeds)} densities {span}"
    if outside.any():
        text += f"; outside at {listed(densities[outside], '.1f')} /m"
    if len(reachable) < len(asked):
        text += f"; the band goes on beyond the model's {most:.2f} /m"
    return points, not outside.any(), text, f"{settings}, band {band.name}"


def rimea_7(rig: Rig) -> Result:
    from scipy.stats import kstest, norm

    crowd, count, steps = rig.crowd, 200, rig.steps(10)
    lanes = crowd.replace(width=count, length=rig.cells(250), pedestrians=count, lane_change=0)
    engine = make_engine(lanes.replace(groups=[{"area": (0, 0, 1, count)}]))
    engine.advance(steps, rig.stop)
    speeds = engine.people().x.astype(float) * crowd.cell_size / (steps * crowd.step_duration)
    if crowd.speed_spread:
        tail = norm.cdf(-SPREADS_CUT)  # the share that is cut off at either end
        ranks = (norm.cdf(speeds, crowd.free_speed, crowd.speed_spread) - tail) / (1 - 2 * tail)
        follows = kstest(ranks, "uniform").pvalue >= 0.01
    else:
        follows = np.allclose(speeds, crowd.free_speed, rtol=1e-4)
    text = f"{speeds.mean():.2f} ± {speeds.std():.2f} m/s, from {speeds.min():.2f} to {speeds.max():.2f} m/s"
    settings = f"{count} people walk for 10 s, each in a lane of their own; Kolmogorov–Smirnov test at 1 %"
    return [float(speeds.mean()), float(speeds.std())], bool(follows), text, settings
