"""Editing the groups of the crowd. As everywhere, a change applies at once."""

from functools import partial
from typing import Any

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QDialog, QGridLayout, QHBoxLayout, QLineEdit, QVBoxLayout, QWidget

from corridor.scenario import Group
from corridor.scenario.settings import MAX_GROUPS, MAX_SPEED
from ui.window.session import Session
from ui.window.widgets.controls import Choice, NumberBox, button, plain_label

_COLUMNS = ("", "Share", "Direction", "Hop probability p", "Top speed v_max", "Starting area (cells)")


class _Row:
    def __init__(self, dialog: "GroupsDialog", index: int) -> None:
        name, edit = f"Group {index + 1}", partial(dialog.edit, index)
        self.share = NumberBox(f"{name}: share", 0, 1e6, 3)
        self.direction = Choice(f"{name}: direction", {"right": "To the right", "left": "To the left"})
        # The lowest value of each stands for "as the scenario".
        self.p = NumberBox(f"{name}: hop probability", -0.05, 1, 4)
        self.v_max = NumberBox(f"{name}: top speed", 0, MAX_SPEED)
        self.area = QLineEdit(placeholderText="x, lane, along, across")
        self.area.setAccessibleName(f"{name}: starting area")
        self.area.setMinimumWidth(160)
        self.p.setSingleStep(0.05)
        self.share.setSingleStep(0.1)
        for box in (self.p, self.v_max):
            box.setSpecialValueText("as the rule")
        self.share.valueChanged.connect(lambda value: edit(share=value))
        self.direction.chosen.connect(lambda value: edit(direction=value))
        self.p.valueChanged.connect(lambda value: edit(p=None if value < 0 else value))
        self.v_max.valueChanged.connect(lambda value: edit(v_max=round(value) or None))
        self.area.editingFinished.connect(
            lambda: edit(area=self.area.text().replace(",", " ").split() or None)
        )
        remove = button("Remove", f"Remove {name}.", partial(dialog.remove, index))
        self.widgets = (plain_label(name), self.share, self.direction, self.p, self.v_max, self.area, remove)

    def show(self, group: Group | None) -> None:
        for widget in self.widgets:
            widget.setVisible(group is not None)
        if group:
            with QSignalBlocker(self.share), QSignalBlocker(self.p), QSignalBlocker(self.v_max):
                self.share.setValue(group.share)
                self.p.setValue(self.p.minimum() if group.p is None else group.p)
                self.v_max.setValue(group.v_max or 0)
            self.direction.show_value(group.direction)
            self.area.setText(", ".join(map(str, group.area or ())))


class GroupsDialog(QDialog):
    def __init__(self, parent: QWidget, session: Session) -> None:
        super().__init__(parent)
        self.setWindowTitle("Groups")
        self.session = session
        self.rows = [_Row(self, index) for index in range(MAX_GROUPS)]
        self._heads = [plain_label(text, muted=True) for text in _COLUMNS]
        grid = QGridLayout()
        for line, widgets in enumerate([self._heads, *(row.widgets for row in self.rows)]):
            for column, widget in enumerate(widgets):
                grid.addWidget(widget, line, column)
        self.add_button = button("Add group", "Add a group.", self.add)
        buttons = QHBoxLayout()
        buttons.addWidget(self.add_button)
        buttons.addStretch()
        buttons.addWidget(button("Close", "Close this dialog.", self.close))
        column_layout = QVBoxLayout(self)
        column_layout.setSizeConstraint(QVBoxLayout.SizeConstraint.SetFixedSize)
        column_layout.addWidget(
            plain_label("Split the crowd into groups, each with its own direction and speed.")
        )
        column_layout.addLayout(grid)
        column_layout.addLayout(buttons)
        session.scenario_changed.connect(self._show)
        session.refused.connect(self._show)
        self._show()

    def _groups(self) -> list[dict[str, Any]]:
        return [group.model_dump() for group in self.session.scenario.groups]

    def add(self) -> None:
        """The first press splits the crowd in two."""
        self.session.change(groups=[*(self._groups() or [{}]), {}])
        self.session.choose(colouring="group")

    def edit(self, index: int, **values: Any) -> None:
        self.session.change(groups=[g | values if k == index else g for k, g in enumerate(self._groups())])

    def remove(self, index: int) -> None:
        self.session.change(groups=[g for k, g in enumerate(self._groups()) if k != index])

    def _show(self) -> None:
        groups = self.session.scenario.groups
        for index, row in enumerate(self.rows):
            row.show(groups[index] if index < len(groups) else None)
        for head in self._heads:
            head.setVisible(bool(groups))
        self.add_button.setEnabled(len(groups) < MAX_GROUPS)
