"""The verification tests, run on the real simulation."""

from collections import Counter
from html import escape

from PySide6.QtWidgets import QDialog, QTextBrowser, QWidget

from corridor.safety import verification
from corridor.safety.verification import Check, Experiment, experiments, verify
from ui.views.style import Style
from ui.window.background.worker import Job, Worker
from ui.window.state.workspace import Workspace
from ui.window.widgets.controls import button, plain_label
from ui.window.widgets.layouts import STRETCH, hbox, vbox

_ADVICE = (
    "The manual's page on verification explains each failure. For a verdict on RiMEA 16, first open "
    "its percentile table with Compare ▸ Open measured data."
)
_COLOURS = {True: "green", False: "red", None: "muted"}


class VerifyDialog(QDialog):
    """Runs the experiments and the standard tests in the background, and lists their results."""

    def __init__(self, parent: QWidget, workspace: Workspace) -> None:
        super().__init__(parent, windowTitle="Verification and experiments")
        self.workspace = workspace
        self.checks: list[Check] = []
        self.text = QTextBrowser(accessibleName="Results")
        close = button("Close", "Close this dialog.", self.close)
        vbox(self.text, plain_label(verification.DISCLAIMER, wrap=True), hbox(STRETCH, close), on=self)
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
        self.checks, cases = results
        rows = "".join(_check_html(check, self.workspace.view.style) for check in self.checks)
        counts = Counter(check.verdict for check in self.checks)
        summary = ", ".join(f"{count} {verdict.lower()}" for verdict, count in counts.items())
        self.text.setHtml(
            f"{_experiments_html(cases)}<h3>Standard tests</h3><p><b>{summary}.</b> {_ADVICE}</p>"
            f"<table cellpadding=6>{rows}</table>"
        )


def _check_html(check: Check, style: Style) -> str:
    colour, muted = style.colour(_COLOURS[check.passed]).name(), style.colour("muted").name()
    return (
        f"<tr><td><b>{escape(check.name)}</b></td>"
        f"<td style='white-space:nowrap;color:{colour}'><b>{check.verdict}</b></td>"
        f"<td>Measured: {escape(check.text)}<br>Criterion: {escape(check.criterion)}<br>"
        f"<span style='color:{muted}'>{escape(check.settings)}</span></td></tr>"
    )


def _experiments_html(cases: list[Experiment]) -> str:
    def row(tag: str, cells: tuple[str, ...]) -> str:
        name, *numbers = map(escape, cells)
        rest = "".join(f"<{tag} align=right>{number}</{tag}>" for number in numbers)
        return f"<tr><{tag} align=left>{name}</{tag}>{rest}</tr>"

    rows = row("th", verification.EXPERIMENT_HEADINGS) + "".join(row("td", case.cells) for case in cases)
    heading = "<h3>Experiments, against the preset measured-crowd</h3><p>The standard tests follow below.</p>"
    return f"{heading}<table cellpadding=4>{rows}</table><p>{verification.LIMITS}</p>"
