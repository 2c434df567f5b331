"""People's positions over time, from files of many programs. `reading.py` is the way in."""
