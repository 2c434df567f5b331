"""Questions and dialogs."""
