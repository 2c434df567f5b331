"""People's positions over time, in the formats of the field."""
