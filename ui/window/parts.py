"""The panels and tasks of a window, each made with what it needs."""

from PySide6.QtWidgets import QWidget

from ui.window.dialogs.chooser import Chooser
from ui.window.floor.doors import DoorEditor
from ui.window.floor.editor import CountingLineEditor
from ui.window.floor.groups import GroupEditor
from ui.window.floor.tools import Tools
from ui.window.floor.view import FloorView
from ui.window.floor.walls import WallEditor
from ui.window.panels.bars import ComparisonBar
from ui.window.panels.main_plot import MainPlot
from ui.window.panels.notice_board import NoticeBoard
from ui.window.panels.settings import SettingsPanel
from ui.window.panels.status import Status
from ui.window.panels.tabs import Tabs
from ui.window.state.memory import Memory
from ui.window.state.workspace import Workspace
from ui.window.tasks.exports import Exports
from ui.window.tasks.files import Files
from ui.window.tasks.measured_data import MeasuredData
from ui.window.tasks.opening import FileOpener
from ui.window.tasks.pictures import Pictures
from ui.window.tasks.presets import Presets
from ui.window.tasks.recordings import Recordings
from ui.window.tasks.safety import Safety
from ui.window.tasks.studies import Studies


class Parts:
    """Makes and holds every panel, floor editor and task of one window."""

    def __init__(self, window: QWidget, workspace: Workspace, memory: Memory) -> None:
        chooser = Chooser(window, memory)
        self.tools = Tools(workspace)
        self.floor = FloorView(self.tools)
        self.main_plot = MainPlot(workspace)
        self.tabs = Tabs(workspace)
        self.comparison = ComparisonBar(workspace)
        self.notices = NoticeBoard(workspace)
        self.status = Status(workspace)

        self.studies = Studies(workspace, chooser, self.main_plot)
        self.walls = WallEditor(self.tools)
        self.doors = DoorEditor(self.tools, self.studies.begin)
        counting_line, groups = CountingLineEditor(self.tools), GroupEditor(self.tools)
        self.floor.editors += [self.walls, self.doors, counting_line, groups]
        self.settings = SettingsPanel(self.tools, self.doors.add_somewhere, self.studies.begin)

        self.files = Files(workspace, chooser)
        self.files.began.connect(self.tools.deselect)
        self.presets = Presets(self.files, self.studies.panel)
        self.data = MeasuredData(window, workspace)
        self.recordings = Recordings(self.files, self.floor)
        self.opening = FileOpener(self.presets, self.data, self.recordings, self.tools)
        self.pictures = Pictures(workspace, chooser, self.recordings.measuring, self.studies.panel)
        self.exports = Exports(workspace, chooser, self.recordings, self.studies.panel)
        self.safety = Safety(workspace, window)
        self.main_plot.calibrate.clicked.connect(lambda: self.data.calibrate())
