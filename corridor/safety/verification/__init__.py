"""Verification tests of RiMEA, IMO and ISO 20414, and experiments, run on the real simulation.

Set-ups and criteria follow restatements in open-source projects, not the standards themselves.
"""

from corridor.safety.verification.laboratory import EXPERIMENT_HEADINGS, LIMITS, Experiment, experiments
from corridor.safety.verification.suite import DISCLAIMER, Check, verify

__all__ = ["DISCLAIMER", "EXPERIMENT_HEADINGS", "LIMITS", "Check", "Experiment", "experiments", "verify"]
