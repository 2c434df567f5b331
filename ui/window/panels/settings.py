"""A control for every setting that applies. There is no Apply: each change restarts the run."""

from collections.abc import Callable
from functools import cache, partial
from typing import Any

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QFrame, QScrollArea, QSizePolicy, QToolButton, QWidget

from corridor.presets import load_preset
from corridor.scenario import Scenario, uses_floor
from corridor.scenario.facts import SECTIONS
from corridor.scenario.settings import applies, settings_in
from ui.window.background.throttle import Throttle
from ui.window.floor.tools import TOOLS, Tools
from ui.window.panels.cards import DoorCard, GroupCard
from ui.window.panels.form import Form, Number
from ui.window.widgets.controls import Choice, Section, button
from ui.window.widgets.layouts import STRETCH, hbox, vbox
from ui.window.widgets.theme import tool_icon

_RULES = {
    "hop": ("Paper's hops", "The model of the paper: whole cells per step, along lanes."),
    "walk": ("Real walking", "Speeds in m/s, doors and exits. It is held to experiments."),
}
_SWITCH = "QPushButton { border: 1px solid %s; padding: 5px; background: %s; color: %s }"
_SWITCH += "QPushButton:checked { background: %s; color: %s }"
_CROWDS = {"measured-crowd": "Walkers as measured", "design-crowd": "Cautious walkers, for design"}
_GAIT = {"free_speed", "speed_spread", "time_gap"}


@cache
def _walkers_of(preset: str) -> dict[str, float]:
    return load_preset(preset).model_dump(include=_GAIT)


class SettingsPanel(QScrollArea):
    """From the top: the rule, the tools, the selected door or group, and the scenario's settings."""

    def __init__(self, tools: Tools, add_door: Callable[[], object], study: Callable[[str], object]) -> None:
        """`study` is given the path of a setting that the user wants to study."""
        super().__init__(widgetResizable=True, accessibleName="Settings", frameShape=QFrame.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setFixedWidth(self.fontMetrics().horizontalAdvance("0" * 37))
        self.tools, self.workspace, self.document = tools, tools.workspace, tools.workspace.document
        self.rules = {
            key: button(*texts, partial(self._edit, "rule", key), checkable=True, autoExclusive=True)
            for key, texts in _RULES.items()
        }
        self.buttons = {tool: self._tool_button(tool, add_door) for tool in TOOLS}
        self.door, self.group = DoorCard(tools, study), GroupCard(tools, study)
        self.form = Form(Scenario, self.workspace, self._edit, study)
        tip = "Mix people of different speeds and directions, and say where they start."
        self.groups = button("Groups…", tip, partial(tools.select, "groups", 0))
        tip = "Measured walkers match experiments. Cautious ones keep to the lower flows of design guides."
        self.walkers = Choice("Walkers", _CROWDS, tip, placeholderText="Walkers of your own")
        self.walkers.chosen.connect(lambda preset: self.document.change(**_walkers_of(preset)))
        self.sections = {title: self._section(title) for title in SECTIONS}
        body, switches = QWidget(), (hbox(*self.rules.values(), spacing=0), hbox(*self.buttons.values()))
        parts = (self.door, self.group, *self.sections.values())
        vbox(*switches, *parts, STRETCH, on=body, margins=(6, 6, 8, 6), spacing=3)
        self.setWidget(body)
        self._soon = Throttle(self, 30, self.show_scenario)
        self.document.changed.connect(self._soon.request)
        self.document.refused.connect(self._soon.request)
        tools.changed.connect(self._show_tools)
        self.workspace.view.changed.connect(self._view_changed)
        self._view_changed({"dark"})
        self.show_scenario()

    def show_scenario(self) -> None:
        s, rows = self.document.scenario, self.form.rows
        for key, each in self.rules.items():
            each.setChecked(key == s.rule)
        for name, row in rows.items():
            row.setVisible(applies(s, name) and (name != "exit_choice" or bool(s.doors)))
            if applies(s, name):
                self.form.show(name, getattr(s, name), offered=1)
        self.form.controls["outflow"].label.setText("Outflow: free" if s.outflow == 1 else "Outflow")
        rows["l_max"].setEnabled(s.update == "shuffled" and s.v_max == 1 and not uses_floor(s))
        self.groups.setText(f"Groups ({len(s.groups)})…" if len(s.groups) > 1 else "Groups…")
        self.walkers.setVisible(s.rule == "walk")
        if s.rule == "walk":
            gait = {name: getattr(s, name) for name in _GAIT}
            self.walkers.show_value(next((preset for preset in _CROWDS if _walkers_of(preset) == gait), ""))
        self.door.show_scenario()
        self.group.show_scenario()

    def _show_tools(self) -> None:
        for tool, each in self.buttons.items():
            each.setChecked(tool == self.tools.tool)
        self.show_scenario()
        if self.tools.selection:
            self.verticalScrollBar().setValue(0)

    def _tool_button(self, tool: str, add_door: Callable[[], object]) -> QToolButton:
        name, hint = TOOLS[tool]
        made = QToolButton(
            text=name, accessibleName=name, toolTip=hint, checkable=True, iconSize=QSize(20, 20)
        )
        made.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextUnderIcon)
        made.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        made.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        made.clicked.connect(lambda: add_door() if tool == "door" else self.tools.toggle(tool))
        return made

    def _section(self, title: str) -> Section:
        section = Section(title, unfolded=title != SECTIONS[-1])
        for name in settings_in(title):
            if name == "free_speed":
                section.rows.addWidget(self.walkers)
            if name != "walls":  # they are drawn on the floor
                section.rows.addWidget(self.groups if name == "groups" else self.form.add(name))
        return section

    def _view_changed(self, names: set[str]) -> None:
        if "si_units" in names:
            self._soon.request()
        if "dark" in names:
            colours = ("faint", "control", "ink", "blue", "paper")
            sheet = _SWITCH % tuple(self.workspace.view.style.colour(name).name() for name in colours)
            for rule in self.rules.values():
                rule.setStyleSheet(sheet)
            for tool, each in self.buttons.items():
                each.setIcon(tool_icon(tool, self.workspace.view.style))

    def _edit(self, name: str, given: Any) -> None:
        if (name, given) == ("ends", "closed") and self.document.scenario.rule != "walk":
            self.document.change(rule="walk")  # only walkers find a room's exits
        control = self.form.controls.get(name)
        value = round(given) if isinstance(control, Number) and control.whole and given is not None else given
        self.document.change(**{name: value})
        self._soon.request()
        s = self.document.scenario
        if name in ("width", "length") and getattr(s, name) == value and abs(given - value) > 0.05:
            text = f"The floor has whole cells of {s.cell_size:g} m, so it gets {value * s.cell_size:.2f} m."
            self.workspace.notices.confirm(text)
