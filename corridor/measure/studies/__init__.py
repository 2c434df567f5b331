"""Studies: the flow or the clearing time, as one or two settings are varied."""
