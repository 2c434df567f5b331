"""The refusals of a table that callers tell apart."""

from corridor.errors import InputError

NEEDED = "A table of density against speed or flow is needed"


class ColumnsNeeded(InputError):
    """The file does not say what its columns hold. `preview` has its first rows."""

    preview: list[list[str]]


class HoldsTrajectories(InputError):
    """The file has the position of each person in each frame."""
