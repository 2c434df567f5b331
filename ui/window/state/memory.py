"""What the window remembers between starts. If it is damaged or cannot be written, nothing breaks."""

from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import platformdirs
from pydantic import AliasChoices, BaseModel, Field, ValidationError, field_validator
from pydantic_core import PydanticUseDefault

from corridor.files.atomic import write_bytes
from corridor.files.scenario_file import parse_scenario
from corridor.safety.design_curves import DESIGN_CURVES
from corridor.scenario import Scenario
from corridor.theory.coverage import METHODS
from ui.views.settings import COLOURINGS, ViewSettings

_MOST_RECENT = 8


def memory_file() -> Path:
    return platformdirs.user_config_path("corridor", appauthor=False) / "window.json"


class Memory(BaseModel):
    """The content of window.json, with some of the `ViewSettings`. A bad value gives way to its default."""

    scenario: str = ""
    """The last scenario as the text of a file, so that it is read with the same care for its version."""
    file: str = ""
    """The file that held just that scenario, if one did."""
    recent: list[str] = []
    folder: str = ""
    geometry: str = ""
    plot_sizes: list[int] = []
    sections: dict[str, bool] = {}
    """Which of the settings' sections are unfolded."""
    si_units: bool = Field(default=ViewSettings.si_units, validation_alias=AliasChoices("si_units", "real"))
    dark: bool | None = None
    colouring: str = ViewSettings.colouring
    speed_axis: bool = ViewSettings.speed_axis
    methods: tuple[str, ...] = ViewSettings.methods
    design_curves: tuple[str, ...] = ViewSettings.design_curves
    service_bands: bool = ViewSettings.service_bands
    tab: str = ViewSettings.tab

    @field_validator("*", mode="wrap")
    @classmethod
    def _keep_what_is_sound(cls, value: Any, check: Callable[[Any], Any]) -> Any:
        try:
            return check(value)
        except ValidationError:
            raise PydanticUseDefault from None

    @classmethod
    def load(cls) -> "Memory":
        try:
            return cls.model_validate_json(memory_file().read_bytes())
        except (OSError, ValueError):
            return cls()

    def save(self) -> None:
        self.recent = self.recent_files()
        self._write()

    def recent_files(self) -> list[str]:
        """The files that any window opened or saved last. All windows share the list on disk."""
        return Memory.load().recent or self.recent

    def note_recent(self, path: Path) -> None:
        stored = Memory.load()
        stored.recent = self.recent = list(dict.fromkeys([str(path), *self.recent_files()]))[:_MOST_RECENT]
        stored._write()

    def _write(self) -> None:
        with suppress(OSError, ValueError):
            memory_file().parent.mkdir(parents=True, exist_ok=True)
            write_bytes(memory_file(), self.model_dump_json(indent=1).encode(), keep_beside=False)

    def last_scenario(self) -> Scenario:
        with suppress(ValueError):
            return parse_scenario(self.scenario)
        return Scenario()

    def view_settings(self, system_is_dark: bool) -> ViewSettings:
        stored = self.model_dump(include=set(vars(ViewSettings())))
        checked: dict[str, Any] = {
            "dark": system_is_dark if self.dark is None else self.dark,
            "colouring": self.colouring if self.colouring in COLOURINGS else ViewSettings.colouring,
            "methods": tuple(method for method in METHODS if method in self.methods),
            "design_curves": tuple(curve for curve in DESIGN_CURVES if curve in self.design_curves),
        }
        return ViewSettings(**stored | checked)

    def keep_view_settings(self, settings: ViewSettings) -> None:
        for name in vars(settings).keys() & Memory.model_fields.keys():
            setattr(self, name, getattr(settings, name))
