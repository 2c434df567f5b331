"""People's positions over time, in the formats of the field.

Each format gives its `Contents` in pieces, and `reading.py` turns those into `Tracks`. PedPy's own
loaders take a file in one call, which cannot show progress or be cancelled and which stalls other
threads for seconds. The tests hold our rows to theirs.
"""
