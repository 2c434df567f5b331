"""Floor plans as ordinary scenarios: `sheet` reads one, and `conversion` leads through the other steps."""
