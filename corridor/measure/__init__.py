"""Observables, error bars, runs and sweeps."""
