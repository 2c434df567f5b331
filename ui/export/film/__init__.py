"""The frames of a clip: what each one holds, where that goes, and painting it."""
