"""The bar that says how A and B differ, with the buttons to swap or drop them."""

from PySide6.QtGui import QFont
from PySide6.QtWidgets import QHBoxLayout, QWidget

from ui.window.state.workspace import Workspace
from ui.window.widgets.controls import button, plain_label


class ComparisonBar(QWidget):
    """The line above two runs."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(accessibleName="A against B")
        self.workspace, document = workspace, workspace.document
        self.text = plain_label(wrap=True)
        bold = QFont()
        bold.setBold(True)
        self.text.setFont(bold)
        self.buttons = {
            "swap": button("Swap", "Make A the one that you edit.", document.swap),
            "drop a": button("Drop A", "Keep only B.", document.drop_a),
            "drop b": button("Drop B", "Go back to A alone.", document.drop_b),
        }
        row = QHBoxLayout(self)
        row.setContentsMargins(10, 3, 6, 3)
        row.addWidget(self.text, 1)
        for each in self.buttons.values():
            row.addWidget(each)
        for signal in (workspace.results.changed, workspace.runs.replaced, workspace.view.changed):
            signal.connect(self._show)
        self._show()

    def _show(self) -> None:
        scenarios, outcome = self.workspace.runs.scenarios, self.workspace.results.outcome
        self.setHidden(len(scenarios) < 2)
        for each in self.buttons.values():
            each.setHidden(self.workspace.view.settings.presenting)
        if len(set(scenarios)) == 1:
            self.text.setText("A is pinned. Change a setting or choose a preset to make B.")
        elif outcome and outcome.difference_text:
            self.text.setText(outcome.difference_text + ("" if outcome.is_complete else " Still running…"))
        else:
            self.text.setText("Comparing A and B…")
