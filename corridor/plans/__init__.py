"""Floor plans, turned into ordinary scenarios of walls, doors and groups.

`reading` gives a file's lines as a `Sheet`. `conversion` then finds the floor on it (`outline`) and its
doors (`openings`), lays cells over it (`grid`), cuts the doors (`cutting`) and says what changed (`changes`).
"""
