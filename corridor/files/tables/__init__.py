"""Reads tables of measured density against speed or flow."""
