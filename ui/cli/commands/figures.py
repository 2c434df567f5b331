import click

from ui.cli.output import emit, progress_bar
from ui.system import start_without_display


@click.command()
@click.option("--out", metavar="FOLDER", required=True, help="Where the files go; made if it is missing.")
@click.option("--seed", type=int, help="Instead of the presets' seed.")
def figures(out: str, seed: int | None) -> None:
    """Compute the paper's Figures 2, 4 and 5 as PNG, PDF and CSV."""
    start_without_display()
    from ui.export.figures import export_figures

    with progress_bar("curves") as progress:
        files = export_figures(out, seed, progress)
    emit({"out": out, "files": files}, [f"Wrote {', '.join(files)} to {out}."])
