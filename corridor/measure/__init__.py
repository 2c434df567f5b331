"""Observables, error bars, runs and sweeps."""

DEFAULT_RUNS = 100
"""The evacuations behind a clearing time, wherever it is shown. It is here so that --help loads no numba."""
