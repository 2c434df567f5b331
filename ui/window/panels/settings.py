"""A control for every setting that applies. There is no Apply: each change restarts the run."""

from collections.abc import Callable
from functools import partial
from typing import get_args

from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QFrame, QLineEdit, QMenu, QScrollArea, QVBoxLayout, QWidget

from corridor.scenario import Scenario
from corridor.scenario.facts import SECTIONS, facts_in
from corridor.scenario.settings import applies, settings_in, uses_floor
from corridor.scenario.wording import one_line
from ui.window.background.throttle import Throttle
from ui.window.panels.cards import EXIT_CHOICES, DoorCard, GroupCard
from ui.window.panels.fields import number_for, shown_unit
from ui.window.panels.layout_tools import LayoutTools
from ui.window.panels.walkers import WalkersChoice
from ui.window.state.workspace import Workspace
from ui.window.widgets.choices import Span, Switch
from ui.window.widgets.controls import Choice, button, labelled, plain_label, show_text
from ui.window.widgets.number import Number
from ui.window.widgets.section import Section

_RULES = {
    "hop": ("Paper's hops", "The model of the paper: whole cells per step, along lanes."),
    "walk": ("Real walking", "Speeds in m/s, doors and exits. It is held to experiments."),
}
_WORDS = {"periodic": "Ring", "closed": "Closed room", **EXIT_CHOICES}
"""How a setting's words are shown, where that is more than a capital letter."""


class SettingsPanel(QScrollArea):
    """From the top: the rule, the tools, the selected door or group, and the scenario's settings."""

    def __init__(self, workspace: Workspace, tools: LayoutTools, study: Callable[[str], object]) -> None:
        """`study` is given the path of a setting that the user wants to study."""
        super().__init__(widgetResizable=True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setAccessibleName("Settings")
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setFixedWidth(self.fontMetrics().horizontalAdvance("0" * 37))
        self.workspace, self.document, self.tools, self._study = workspace, workspace.document, tools, study
        self.numbers: dict[str, Number] = {}
        self.choices: dict[str, Choice] = {}
        self.texts: dict[str, QLineEdit] = {}
        self.spans: dict[str, Span] = {}
        self.door, self.group = DoorCard(tools.tools, study), GroupCard(tools.tools, study)
        self.rule = Switch(_RULES)
        self.rule.chosen.connect(partial(self._choose, "rule"))
        tip = "Mix people of different speeds and directions, and say where they start."
        self._groups_button = button("Groups…", tip, self.edit_groups)
        self.walkers = WalkersChoice(self.document)
        self.rows: dict[str, QWidget] = {"groups": self._groups_button, "walkers": self.walkers}
        self.sections: dict[str, Section] = {}
        self._arrange()
        self._soon = Throttle(self, 30, self.show_scenario)
        for signal in (self.document.changed, self.document.refused):
            signal.connect(self._soon.request)
        tools.tools.changed.connect(self._show_selection)
        workspace.view.changed.connect(self._view_changed)
        self.show_scenario()

    def edit_groups(self) -> None:
        self.tools.tools.select("groups", 0)

    def show_scenario(self) -> None:
        s = self.document.scenario
        self.rule.show_value(s.rule)
        for name, row in self.rows.items():
            row.setVisible(s.rule == "walk" if row is self.walkers else applies(s, name))
        for name, number in self.numbers.items():
            if applies(s, name):
                unit = shown_unit(s, name, self.workspace.view.settings.si_units)
                number.show_value(getattr(s, name) or 0, *unit)
        for name, control in (self.choices | self.spans).items():
            control.show_value(getattr(s, name))
        for name, edit in self.texts.items():
            show_text(edit, one_line(str(getattr(s, name))))
        self.rows["exit_choice"].setVisible(bool(s.doors))
        self.numbers["outflow"].label.setText("Outflow: free" if s.outflow == 1 else "Outflow")
        self.numbers["l_max"].setEnabled(s.update == "shuffled" and s.v_max == 1 and not uses_floor(s))
        self._groups_button.setText(f"Groups ({len(s.groups)})…" if len(s.groups) > 1 else "Groups…")
        for part in (self.walkers, self.door, self.group):
            part.show_scenario()

    def _show_selection(self) -> None:
        for card in (self.door, self.group):
            card.show_scenario()
        if self.tools.tools.selection:
            self.verticalScrollBar().setValue(0)

    def _arrange(self) -> None:
        body = QWidget()
        column = QVBoxLayout(body)
        column.setContentsMargins(6, 6, 8, 6)
        column.setSpacing(2)
        for widget in (self.rule, self.tools, self.door, self.group):
            column.addWidget(widget)
        for title in SECTIONS:
            self.sections[title] = Section(title, unfolded=title != SECTIONS[-1])
            names = [name for name in settings_in(title) if name != "walls"]  # they are drawn
            if "free_speed" in names:
                names.insert(names.index("free_speed"), "walkers")
            for name in names:
                self.rows[name] = self.rows.get(name) or self._control(name)
                self.sections[title].rows.addWidget(self.rows[name])
            column.addWidget(self.sections[title])
        column.addStretch()
        self.setWidget(body)
        for name in (*self.numbers, *self.choices):
            self._offer_study(self.rows[name], name)

    def _control(self, name: str) -> QWidget:
        """Make the row of a setting, with the control that suits its type."""
        field = Scenario.model_fields[name]
        label, tip, kinds = str(field.title), str(field.description), get_args(field.annotation)
        control: QWidget
        if name in ("seed", "title"):
            control = self.texts[name] = QLineEdit()
            control.setAccessibleName(label)
            control.editingFinished.connect(partial(self._set_text, name))
        elif isinstance(field.default, str):
            words = {word: _WORDS.get(word, word.capitalize()) for word in kinds}
            control = self.choices[name] = Choice(label, words, tip)
            control.chosen.connect(partial(self._choose, name))
        elif isinstance(field.default, tuple):
            control = self.spans[name] = Span(label)
            control.changed.connect(lambda span: self.document.change(**{name: span}))
        else:
            return self._number(name, whole=not isinstance(field.default, float))
        control.setToolTip(tip)
        return labelled(plain_label(label), control, 1 if name in self.spans else 2)

    def _number(self, name: str, whole: bool) -> Number:
        optional = Scenario.model_fields[name].default is None
        slider = facts_in(Scenario)[name].slider
        number = self.numbers[name] = number_for(Scenario, name, self.workspace.notices, whole, slider)
        for widget in (number, number.box, number.slider):
            widget.setToolTip(f"{widget.toolTip()} Right-click to study it.")
        number.changed.connect(lambda value: self._set_number(name, value, whole, optional))
        if optional:
            number.box.setSpecialValueText("none")
        return number

    def _offer_study(self, row: QWidget, path: str) -> None:
        """Let a right click on the row offer a study of its setting."""

        def offer(where: QPoint) -> None:
            menu = QMenu(self)
            menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
            menu.addAction("Study this setting…", partial(self._study, path))
            menu.popup(row.mapToGlobal(where))

        for child in row.findChildren(QWidget):
            child.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)
        row.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        row.customContextMenuRequested.connect(offer)

    def _view_changed(self, names: set[str]) -> None:
        if "si_units" in names:
            self._soon.request()

    def _choose(self, name: str, word: str) -> None:
        if word == "closed" and self.document.scenario.rule != "walk":  # only walkers find a room's exits
            self.document.change(rule="walk")
        self.document.change(**{name: word})

    def _set_number(self, name: str, given: float, whole: bool, optional: bool) -> None:
        value = round(given) if whole else given
        self.document.change(**{name: (value or None) if optional else value})
        self._soon.request()
        s = self.document.scenario
        if name in ("width", "length") and getattr(s, name) == value and abs(given - value) > 0.05:
            self.workspace.notices.confirm(
                f"The floor has whole cells of {s.cell_size:g} m, so it gets {value * s.cell_size:.2f} m."
            )

    def _set_text(self, name: str) -> None:
        edit = self.texts[name]
        if edit.isModified():
            edit.setModified(False)
            self.document.change(**{name: edit.text()})
        edit.clearFocus()
