"""What the menus set off: opening, saving, exporting, comparing with data."""
