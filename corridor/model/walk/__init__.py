"""The walk rule: shuffled turns on the same cells, with a clock. `step.py` is the place to begin."""
