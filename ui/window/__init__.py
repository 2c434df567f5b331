"""The main window, its panels and dialogs, and its background work."""
