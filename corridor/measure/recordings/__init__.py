"""Recorded people: their replay, their density and speed in an area, and the scenario that matches them."""
