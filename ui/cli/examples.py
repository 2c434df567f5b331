"""What the help leads with: each command's examples, and the commands by their use."""

from ui.cli.commands import WINDOW

COMMANDS_BY_USE = {
    "Explore the model": ("run", "sweep", "study", "theory", "figures"),
    "Demonstrate safety": ("plan", "evacuate", "report", "verify"),
    "Hold it to measurements": ("compare", "calibrate"),
    "Export for a talk": ("animate",),
}

EXAMPLES = {
    WINDOW: {
        "Open the window where you left it": "",
        "Watch a hall empty": "--preset hall",
        "Start from settings of your own": "--density 0.3 --p 0.8 --v-max 3",
        "Time that hall's evacuation, without a window": "evacuate --preset hall",
    },
    "run": {
        "The flow of one crowd": "--density 0.3 --v-max 3 --seed 7",
        "A real crowd, with trajectories for PedPy": (
            "--preset measured-crowd --units real --steps 200 --trajectories walk.txt"
        ),
    },
    "sweep": {
        "The diagram as a table and a plot": "--p 0.5 --out sweep.csv --plot sweep.pdf",
        "Five densities of a real crowd": "--preset weidmann --densities 0.1:0.9:5 --units real",
    },
    "study": {
        "Flow against p, under two updates": (
            "--vary p=0.2:1:5 --vary update=shuffled,parallel --plot study.pdf"
        ),
        "How wide must the door be?": "--preset hall --vary doors.0.width_m=0.8:2:7 --runs 20",
    },
    "theory": {
        "The paper's formula": "--p 0.5 --density 0.3",
        "The exact flow of a short lane": "--method exact --width 1 --length 8 --pedestrians 4 --p 0.5",
    },
    "figures": {"All of them, into one folder": "--out figures"},
    "plan": {
        "A JuPedSim drawing, with its own exits": "office.dxf --out office.toml",
        "An architect's drawing": "house.dxf --layers A-WALL --length-unit cm --exit 450,0 --out house.toml",
    },
    "evacuate": {
        "Mean and 95th percentile of the clearing time": "--preset hall",
        "The same room with a slower crowd": "--preset hall --free-speed 1.1 --runs 50",
    },
    "report": {
        "A report to hand on": "--preset hall --out hall.pdf",
        "With your measurements in the diagram": "--preset measured-crowd --data speeds.csv --out crowd.pdf",
    },
    "verify": {
        "Test the usual crowd": "",
        "Test another": "--preset design-crowd",
    },
    "compare": {
        "Against your measurements": "speeds.csv --preset measured-crowd",
        "Against a design curve": "--curve weidmann --preset design-crowd",
    },
    "calibrate": {
        "Fit your measurements, and keep the result": "speeds.csv --out fitted.toml",
        "Fit a design curve": "--curve weidmann",
    },
    "animate": {
        "An evacuation in real time": "--preset hall --units real --seconds 30 --out hall.mp4",
        "A small looping picture": "--preset stop-and-go --seconds 4 --size 854x480 --out waves.gif",
    },
}
"""For each command: what an example shows, and its arguments."""
