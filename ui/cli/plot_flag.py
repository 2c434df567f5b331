"""The check of `--plot`, before any work."""

from ui.system import start_without_display


def check_plot(path: str | None) -> None:
    """Qt is started only if there is a plot to draw."""
    if path is not None:
        start_without_display()
        from ui.export.pictures import check_picture_target

        check_picture_target(path)
