"""Every result variable, once: netCDF attributes, CSV, report and manual read this. Internal."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Variable:
    name: str
    unit: str  # as UDUNITS reads it
    label: str  # for tables and axes
    meaning: str
    sums: bool = False  # months add up to the year; such variables are also in `monthly.nc`


def _table(*variables: Variable) -> dict[str, Variable]:
    return {variable.name: variable for variable in variables}


# fmt: off
# What a simulation gives for a year, for the site's whole capacity.
ANNUAL = _table(
    Variable("poa_irradiation", "kWh m-2", "Irradiation", "On the array's plane, before reflection and soiling", sums=True),
    Variable("energy_dc", "kWh", "DC energy", "After DC losses", sums=True),
    Variable("energy_ac", "kWh", "AC energy", "After the inverter", sums=True),
    Variable("pump_energy", "kWh", "Pump energy", "Electricity that the cooling uses", sums=True),
    Variable("energy_net", "kWh", "Net energy", "AC energy less pump energy", sums=True),
    Variable("net_gain", "%", "Net gain", "Net energy over that of the uncooled array, less 100"),
    Variable("gain_cooling", "%", "Cooling", "The part of the net gain from cooler cells, before clipping"),
    Variable("gain_optics", "%", "Optics", "The part from water on the glass changing the reflection"),
    Variable("gain_cleaning", "%", "Cleaning", "The part from dirt washed off, less limescale"),
    Variable("gain_clipping", "%", "Clipping", "The part that the inverter's limit takes back"),
    Variable("gain_pump", "%", "Pump", "The part that the pump takes"),
    Variable("pump_hours", "h", "Pump hours", "Time for which the water runs", sums=True),
    Variable("water_use", "m3", "Water use", "Drawn from the supply", sums=True),
    Variable("water_evaporated", "m3", "Water evaporated", "The part of it that evaporates", sums=True),
    Variable("water_reused", "m3", "Water reused", "The part of it that drains and is used again", sums=True),
    Variable("water_per_extra_kwh", "L kWh-1", "Water per extra kWh", "Water drawn and not reused, per kWh of net gain; missing without a gain"),
    Variable("heat_recovered", "kWh", "Heat recovered", "Net heat that the water carries off the modules", sums=True),
    Variable("heat_useful", "kWh", "Useful heat", "Heat delivered above the stated temperature, up to the stated demand", sums=True),
    Variable("permeate_extra", "m3", "Extra permeate", "Reverse-osmosis product gained from warmer feed water", sums=True),
    Variable("temp_cell_mean", "degC", "Mean cell temperature", "Mean over the module, weighted by irradiance"),
    Variable("temp_cell_max", "degC", "Highest cell temperature", "The highest mean over the module and one weather step"),
    Variable("efficiency_electrical", "%", "Electrical efficiency", "Module output before DC losses, over the light on the modules"),
    Variable("efficiency_thermal", "%", "Thermal efficiency", "Heat recovered over the light on the modules"),
    Variable("efficiency_overall", "%", "Overall efficiency", "Thermal efficiency plus electrical efficiency over a power-plant factor of 0.36"),
    Variable("efficiency_exergy", "%", "Exergy efficiency", "Module output plus the water's gain in exergy, over the exergy of the light"),
    Variable("ageing_ratio", "1", "Ageing ratio", "Arrhenius rate of thermal ageing over that of the uncooled array"),
    Variable("energy_net_spread", "kWh", "Spread of net energy", "Standard deviation between the weather's years; missing for one year"),
    Variable("net_gain_spread", "%", "Spread of net gain", "Standard deviation between the weather's years; missing for one year"),
)

# Means over each weather step, for the site's whole capacity.
HOURLY = _table(
    Variable("poa_global", "W m-2", "Irradiance", "On the array's plane, before reflection and soiling"),
    Variable("temp_air", "degC", "Air temperature", "From the weather"),
    Variable("temp_cell", "degC", "Cell temperature", "Mean over the module"),
    Variable("temp_back", "degC", "Back temperature", "Mean over the module's rear surface"),
    Variable("temp_inlet", "degC", "Inlet temperature", "Of the water that leaves the tank or the supply"),
    Variable("temp_outlet", "degC", "Outlet temperature", "Of the water that leaves the modules; missing while none does"),
    Variable("power_dc", "kW", "DC power", "After DC losses"),
    Variable("power_ac", "kW", "AC power", "After the inverter"),
    Variable("pump_power", "kW", "Pump power", "Electricity that the cooling uses"),
    Variable("power_net", "kW", "Net power", "AC power less pump power"),
    Variable("pump_duty", "1", "Pump duty", "Share of the step for which the water runs"),
    Variable("heat", "kW", "Heat", "Net heat that the water carries off the modules"),
    Variable("water_draw", "m3 h-1", "Water draw", "Drawn from the supply"),
    Variable("water_evaporation", "m3 h-1", "Evaporation", "Water that evaporates"),
)
# fmt: on
