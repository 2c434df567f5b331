"""The hop rule on a floor, with lane changes, walls, open ends and groups."""
