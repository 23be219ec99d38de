"""Units, labels and counts as the page prints them."""

import os

from pvcool.study.model import Site, Study
from pvcool.variables import ANNUAL, HOURLY, MONEY, SITE, Variable

_UNITS = {
    "1": "",
    "degC": "°C",
    "degree": "°",
    "degrees_east": "°E",
    "degrees_north": "°N",
    "kW-1": "/kWp",
    "kWh m-2": "kWh/m²",
    "kWh-1": "/kWh",
    "L kWh-1": "L/kWh",
    "m s-1": "m/s",
    "m-3": "/m³",
    "m3": "m³",
    "year": "years",
}

# The page derives this one from the summary.
_EXTRA_ENERGY = Variable("extra_energy", "kWh", "Extra energy", "Net energy above the uncooled")


def glossary(currency: str | None) -> dict[str, dict[str, str]]:
    """Every variable's label, unit and meaning."""
    variables = ANNUAL | MONEY | SITE | HOURLY | {_EXTRA_ENERGY.name: _EXTRA_ENERGY}
    return {
        name: {
            "label": variable.label,
            "unit": (currency or "") * variable.in_currency
            + _UNITS.get(variable.unit, variable.unit),
            "meaning": variable.meaning,
        }
        for name, variable in variables.items()
    }


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def weather_source(site: Site, study: Study) -> str:
    """A file is named from the study's folder, which means more to a reader elsewhere."""
    return site.weather.removeprefix(f"{study.config_path.parent}{os.sep}")
