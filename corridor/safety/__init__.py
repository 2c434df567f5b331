"""Real units, design curves, calibration, evacuation and verification."""
