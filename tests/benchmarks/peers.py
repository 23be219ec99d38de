"""What pvcool's users would otherwise run for a site's year. Each returns its AC energy in kWh."""

import pvlib
from PySAM import Pvwattsv8

from tests.benchmarks.workload import TILT

CAPACITY_KW = 100


def pvwatts(path):
    model = Pvwattsv8.default("PVWattsNone")
    model.SolarResource.solar_resource_file = str(path)
    model.SystemDesign.assign(
        {"system_capacity": CAPACITY_KW, "tilt": TILT, "azimuth": 180, "array_type": 0}
    )
    model.execute(0)
    return model.Outputs.ac_annual


def model_chain(path):
    weather, place = pvlib.iotools.read_epw(path)
    weather = weather[["ghi", "dni", "dhi", "temp_air", "wind_speed"]].shift(freq="30min")
    system = pvlib.pvsystem.PVSystem(
        surface_tilt=TILT,
        surface_azimuth=180,
        module_parameters={"pdc0": CAPACITY_KW, "gamma_pdc": -0.0034},
        inverter_parameters={"pdc0": CAPACITY_KW / 1.2 / 0.96},
        module_type="glass_polymer",
        racking_model="open_rack",
    )
    location = pvlib.location.Location(
        place["latitude"], place["longitude"], altitude=place["altitude"]
    )
    chain = pvlib.modelchain.ModelChain.with_pvwatts(system, location)
    return chain.run_model(weather).results.ac.sum()
