"""Moved to `corridor.child`."""

from corridor.child import in_child as in_child
