"""What a user should be told about a simulated design: assumptions that acted, and surprises."""

from collections.abc import Sequence

from pvcool.physics.circuit import Circuit, Contact
from pvcool.physics.climate import Array, Climate
from pvcool.physics.conditions import Conditions
from pvcool.physics.system import System

_NEAR_BOILING_C = 95.0


def advice(
    system: System,
    climate: Climate,
    conditions: Conditions,
    circuits: Sequence[Circuit],
    annual: dict[str, Array],
) -> tuple[tuple[str, ...], ...]:
    """Sentences for each design. Those about the site go with the uncooled one."""
    steepest = float(conditions.tilt.max())
    return tuple(
        _about_design(circuit.contact, steepest, hottest)
        if circuit.flow_kg_s
        else _about_site(system, climate)
        for circuit, hottest in zip(circuits, annual["temp_cell_max"], strict=True)
    )


def _about_site(system: System, climate: Climate) -> tuple[str, ...]:
    soiling = system.soiling
    if soiling.soiling_pct_day == 0 or climate.precipitation is not None:
        return ()
    cleaned = (
        f"only the wash every {soiling.wash_every_days} days cleans the uncooled modules"
        if soiling.wash_every_days
        else f"the uncooled modules lose {soiling.soiling_max_pct:g} % to dirt all year"
    )
    return (
        f"The weather has no rain data, so {cleaned}, which may overstate the gain from cleaning. "
        "Use weather with precipitation, or let wash_every_days stand for the rain too.",
    )


def _about_design(contact: Contact, steepest: float, hottest: float) -> tuple[str, ...]:
    notes = []
    if steepest < contact.min_tilt:
        notes.append(
            f"The water never runs: the tilt of {steepest:g}° is below min_tilt "
            f"({contact.min_tilt:g}°). Tilt the modules or lower min_tilt."
        )
    if contact.enclosed_kg_m2 and hottest > _NEAR_BOILING_C:
        notes.append(
            f"The cells reach {hottest:.0f} °C, so water standing in the channel may boil, "
            "which is not modelled. Let it run sooner, or leave off the insulation."
        )
    return tuple(notes)
