"""Editing the groups of the crowd. As everywhere, a change applies at once."""

from functools import partial
from typing import Any

from PySide6.QtCore import QSignalBlocker
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QCheckBox, QDialog, QGridLayout, QHBoxLayout, QVBoxLayout, QWidget

from corridor.scenario import Group, Scenario
from corridor.scenario.groups import group_sizes
from corridor.scenario.settings import MAX_GROUPS, applies, limits
from ui.window.state.workspace import Workspace
from ui.window.widgets.choices import Span
from ui.window.widgets.controls import Choice, NumberBox, button, plain_label

_COLUMNS = {
    "share": "Share",
    "direction": "Walks",
    "p": "Hop probability p",
    "v_max": "Top speed",
    "free_speed": "Free speed",
    "speed_spread": "Speed spread",
    "pre_movement": "Pre-movement",
    "area": "Own starting area",
}
_NUMBERS = ("share", "p", "v_max", "free_speed", "speed_spread")
_WAYS = {"right": "To the right", "left": "To the left", "exit": "To the quickest exit"}


class _Row:
    """A group's controls. They show the scenario's value where the group has none of its own."""

    def __init__(self, dialog: "GroupsDialog", index: int) -> None:
        name, self._edit = f"Group {index + 1}", partial(dialog.edit, index)
        self.name = plain_label(name)
        self.numbers = {key: NumberBox(f"{name}: {_COLUMNS[key]}", 0, 1, 3) for key in _NUMBERS}
        self._factors = dict.fromkeys(_NUMBERS, 1.0)
        self.direction = Choice(f"{name}: direction", _WAYS)
        self.pre_movement = Span(f"{name}: pre-movement")
        self.area = QCheckBox("Drag it on the floor")
        self.area.setAccessibleName(f"{name}: own starting area")
        self.remove = button("Remove", f"Remove {name.lower()}.", partial(dialog.remove, index))
        for key, box in self.numbers.items():
            box.setMinimumWidth(box.fontMetrics().horizontalAdvance("0" * 12))
            box.valueChanged.connect(partial(self._set_number, key))
        self.direction.chosen.connect(lambda value: self._edit(direction=value))
        self.pre_movement.changed.connect(lambda span: self._edit(pre_movement=span))
        self.area.clicked.connect(lambda on: self._edit(area=dialog.new_area(index) if on else None))
        others = {"direction": self.direction, "pre_movement": self.pre_movement, "area": self.area}
        self.columns: dict[str, QWidget] = {key: self.numbers.get(key) or others[key] for key in _COLUMNS}

    def show(self, scenario: Scenario, group: Group | None, si_units: bool) -> None:
        self.name.setVisible(group is not None)
        self.remove.setVisible(group is not None)
        for key, widget in self.columns.items():
            widget.setVisible(group is not None and applies(scenario, key))
        if group is None:
            return

        def value(key: str) -> Any:
            return getattr(scenario, key) if getattr(group, key) is None else getattr(group, key)

        self._factors["v_max"] = scenario.cell_size / scenario.step_duration if si_units else 1.0
        for key, box in self.numbers.items():
            field, factor = Group.model_fields, self._factors[key]
            low, high = limits(key, field if key == "share" else Scenario.model_fields)
            with QSignalBlocker(box):
                box.setRange(low * factor, min(high, 1e6) * factor)
                box.setSingleStep(factor if key in ("v_max", "share") else 0.05)
                box.setSuffix(" m/s" if "speed" in key or (key == "v_max" and si_units) else "")
                box.setValue(value(key) * factor)
        self.direction.show_value("exit" if scenario.ends == "closed" else group.direction)
        self.direction.setEnabled(scenario.ends != "closed")
        self.pre_movement.show_value(value("pre_movement"))
        self.area.setChecked(group.area is not None)

    def _set_number(self, key: str, value: float) -> None:
        self._edit(**{key: round(value / self._factors[key]) if key == "v_max" else value})


class GroupsDialog(QDialog):
    def __init__(self, parent: QWidget, workspace: Workspace) -> None:
        super().__init__(parent)
        self.setWindowTitle("Groups")
        self.document, self.view = workspace.document, workspace.view
        self.rows = [_Row(self, index) for index in range(MAX_GROUPS)]
        self._heads = {key: plain_label(text, muted=True) for key, text in _COLUMNS.items()}
        grid = QGridLayout()
        for column, head in enumerate(self._heads.values(), 1):
            grid.addWidget(head, 0, column)
        for line, row in enumerate(self.rows, 1):
            for column, widget in enumerate((row.name, *row.columns.values(), row.remove)):
                grid.addWidget(widget, line, column)
        self.add_button = button("Add group", "Split off another group.", self.add)
        buttons = QHBoxLayout()
        buttons.addWidget(self.add_button)
        buttons.addStretch()
        buttons.addWidget(button("Close", "Close this dialog.", self.close))
        whole = QVBoxLayout(self)
        whole.setSizeConstraint(QVBoxLayout.SizeConstraint.SetFixedSize)
        whole.addLayout(grid)
        whole.addLayout(buttons)
        for signal in (self.document.changed, self.document.refused, self.view.changed):
            signal.connect(self._show)
        self._show()

    def resizeEvent(self, event: QResizeEvent) -> None:
        """It stands low in the window and grows upwards, since starting areas are dragged on the floor."""
        if event.oldSize().isValid():
            self.move(self.x(), max(self.y() - event.size().height() + event.oldSize().height(), 0))
        elif parent := self.parentWidget():
            window = parent.window().geometry()
            self.move(max(window.right() - self.width(), window.left()), window.bottom() - self.height() - 70)

    def add(self) -> None:
        self.document.change(groups=[*self._groups(), {}])
        self.view.choose(colouring="group")

    def edit(self, index: int, **values: Any) -> None:
        self.document.change(groups=[g | values if k == index else g for k, g in enumerate(self._groups())])

    def remove(self, index: int) -> None:
        self.document.change(groups=[g for k, g in enumerate(self._groups()) if k != index])

    def new_area(self, index: int) -> tuple[int, int, int, int]:
        """The floor's whole width, at either end in turn, with room to spare."""
        s = self.document.scenario
        people = group_sizes(s)[index]
        along = min(max(s.length // 3, 2 * int(people) // s.width + 1), s.length)
        return s.length - along if index % 2 else 0, 0, along, s.width

    def _groups(self) -> list[dict[str, Any]]:
        """A crowd without groups is one group."""
        return [group.model_dump() for group in self.document.scenario.groups] or [{}]

    def _show(self) -> None:
        s = self.document.scenario
        groups = s.groups or (Group(),)
        for index, row in enumerate(self.rows):
            row.show(s, groups[index] if index < len(groups) else None, self.view.settings.si_units)
            row.remove.setEnabled(bool(s.groups))
        for key, head in self._heads.items():
            head.setVisible(applies(s, key))
        self.add_button.setEnabled(len(groups) < MAX_GROUPS)
