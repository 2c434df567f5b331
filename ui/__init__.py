"""Everything a person touches: commands, window, views and exports. Not a public API."""
