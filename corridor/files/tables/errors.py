"""What the refusals of a file that is no density table share."""

from corridor.errors import InputError

NEEDED = "A table of density against speed or flow is needed"


class HoldsTrajectories(InputError):
    """The file has the position of each person in each frame."""
