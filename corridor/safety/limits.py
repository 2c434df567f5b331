"""What the model cannot show, for a report to state."""

from corridor.scenario import Scenario

_NOT_CERTIFIED = (
    "Corridor demonstrates and teaches. It is not certified for design, and IMO asks for a parallel update."
)
_NO_PUSHING = (
    "People fill one square cell each, so no crowd is denser than 5.4 persons/m² with cells of 0.43 m, while "
    "real queues at narrow doors reach 7 to 9. Nobody pushes or falls: the model says nothing about crowd "
    "pressure."
)
_OF_RULE = {
    "hop": (
        "Under the hop rule all widths are whole cells, everyone starts at once, and people take the "
        "shortest way whatever its queue. A sidestep takes a whole turn, so ways across the lanes are too "
        "slow.",
        "The hop rule's metres and seconds mean something only once it is calibrated, and only over the "
        "densities that it was fitted to.",
    ),
    "walk": (
        "Under the walk rule doors have their true width, but walls and corridors are whole cells wide. "
        "Everyone knows every exit, and learns at once when one closes. A stair is only an exit with a flow "
        "limit. There is no smoke, and nobody waits for others.",
        "Speeds, time gap and pre-movement times are assumptions. The preset measured-crowd is fitted to "
        "laboratory experiments; design-crowd is slower, as design guides are.",
    ),
}
_SOURCES = (
    "The IMO table is from its source. The other design curves, the SFPE constants and Fruin's levels are "
    "as open-source projects restate them, not from the standards."
)


def model_limits(*scenarios: Scenario) -> list[str]:
    """The limits that hold for the scenarios' rules."""
    rules = dict.fromkeys(scenario.rule for scenario in scenarios)
    return [_NOT_CERTIFIED, _NO_PUSHING, *(limit for rule in rules for limit in _OF_RULE[rule]), _SOURCES]
