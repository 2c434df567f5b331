"""People's positions over time. PedPy reads the formats that it knows; `reading.py` is the way in."""
