"""The verification tests, run on the real simulation."""

import html
from collections import Counter

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QTextBrowser, QVBoxLayout, QWidget

from corridor.safety.verification import (
    DISCLAIMER,
    EXPERIMENT_HEADINGS,
    LIMITS,
    Check,
    Experiment,
    experiments,
    verify,
)
from ui.window.background.worker import Job, Worker
from ui.window.state.workspace import Workspace
from ui.window.widgets.controls import button, plain_label

_ADVICE = (
    "The manual's page on verification explains each failure. For a verdict on RiMEA 16, first open "
    "its percentile table with Compare ▸ Open measured data."
)
_COLOURS = {True: "green", False: "red", None: "muted"}


class VerifyDialog(QDialog):
    """Runs the experiments and the standard tests in the background, and lists their results."""

    def __init__(self, parent: QWidget, workspace: Workspace) -> None:
        super().__init__(parent)
        self.setWindowTitle("Verification and experiments")
        self.workspace = workspace
        self.checks: list[Check] = []
        self.text = QTextBrowser()
        self.text.setAccessibleName("Results")
        column = QVBoxLayout(self)
        column.addWidget(self.text)
        column.addWidget(plain_label(DISCLAIMER, wrap=True))
        column.addWidget(
            button("Close", "Close this dialog.", self.close), alignment=Qt.AlignmentFlag.AlignRight
        )
        self.resize(900, 620)
        self.worker = Worker(self, "verify", low_priority=True)
        self.worker.refused.connect(lambda error: self.text.setPlainText(str(error)))
        self.finished.connect(self.worker.cancel)

    def begin(self) -> None:
        """Show the dialog and run the tests. RiMEA 16 uses a percentile table, if one is open."""
        band = next((data for data in self.workspace.overlays.datasets if data.band), None)

        def work(job: Job) -> tuple[list[Check], list[Experiment]]:
            def progress(done: int, total: int) -> None:
                job.send(self.text.setPlainText, f"Running the tests: {done} of {total} done…")

            return verify(band, stop=job.stop, progress=progress), experiments(stop=job.stop)

        self.text.setPlainText("Running the tests…")
        self.worker.submit(work, self._show)
        self.show()
        self.raise_()

    def _show(self, results: tuple[list[Check], list[Experiment]]) -> None:
        checks, cases = results
        self.checks, style, rows = checks, self.workspace.view.style, []
        for check in checks:
            verdict, role = check.verdict, _COLOURS[check.passed]
            name, measured, criterion, settings = map(
                html.escape, (check.name, check.text, check.criterion, check.settings)
            )
            rows.append(
                f"<tr><td><b>{name}</b></td><td style='white-space:nowrap;color:{style.colour(role).name()}'>"
                f"<b>{verdict}</b></td><td>Measured: {measured}<br>Criterion: {criterion}<br>"
                f"<span style='color:{style.colour('muted').name()}'>{settings}</span></td></tr>"
            )
        counts = Counter(check.verdict for check in checks)
        summary = ", ".join(f"{count} {verdict.lower()}" for verdict, count in counts.items())
        self.text.setHtml(
            f"{_experiments_html(cases)}<h3>Standard tests</h3><p><b>{summary}.</b> {_ADVICE}</p>"
            f"<table cellpadding=6>{''.join(rows)}</table>"
        )


def _experiments_html(cases: list[Experiment]) -> str:
    def row(tag: str, cells: tuple[str, ...]) -> str:
        name, *numbers = map(html.escape, cells)
        rest = "".join(f"<{tag} align=right>{number}</{tag}>" for number in numbers)
        return f"<tr><{tag} align=left>{name}</{tag}>{rest}</tr>"

    rows = row("th", EXPERIMENT_HEADINGS) + "".join(row("td", case.cells) for case in cases)
    heading = "<h3>Experiments, against the preset measured-crowd</h3><p>The standard tests follow below.</p>"
    return f"{heading}<table cellpadding=4>{rows}</table><p>{LIMITS}</p>"
