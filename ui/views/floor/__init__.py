"""The picture of the floor and the people on it."""
