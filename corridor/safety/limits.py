"""What the model cannot show, for a report to state."""

from corridor.scenario import Scenario

_NOT_CERTIFIED = (
    "Corridor demonstrates and teaches. It is not certified for design, and IMO asks for a parallel update."
)
_NO_PUSHING = "Nobody pushes or falls: the model says nothing about crowd pressure."
_SOURCES = (
    "The IMO table is from its source. The other design curves, the SFPE constants and Fruin's levels are "
    "as open-source projects restate them, not from the standards."
)


def model_limits(scenario: Scenario) -> list[str]:
    """Those that hold for the scenario's rule."""
    densest = (
        f"People fill one square cell each, so no crowd is denser than {scenario.cell_size**-2:.3g} "
        f"persons/m². Real queues at narrow doors reach 7 to 9. {_NO_PUSHING}"
    )
    if scenario.rule == "walk":
        of_the_rule = [
            "Doors have their true width, but walls and corridors are whole cells wide. Everyone knows every "
            "exit and takes the quickest. There are no stairs and no smoke, and nobody waits for others.",
            "Speeds, time gap and pre-movement times are assumptions. The preset measured-crowd is fitted to "
            "laboratory experiments; design-crowd is slower, as design guides are.",
        ]
    else:
        of_the_rule = [
            "Under the hop rule all widths are whole cells, everyone starts at once, and people take the "
            "shortest way whatever its queue. A sidestep takes a whole turn, so ways across the lanes are "
            "too slow.",
            "Metres and seconds mean something only once the model is calibrated, and only over the "
            "densities that it was fitted to.",
        ]
    return [_NOT_CERTIFIED, densest, *of_the_rule, _SOURCES]
