"""The parts of the window that are always there."""
