"""Threads and processes, so that the window's own thread only draws."""
