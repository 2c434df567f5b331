"""The floor on screen, and what can be dragged on it."""
