"""Starts Corridor: the same as the `corridor` command."""

from ui.cli import main

if __name__ == "__main__":
    main()
