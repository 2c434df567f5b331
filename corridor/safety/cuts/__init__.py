"""Lines across a floor that people must pass, and the one that holds them up longest."""
