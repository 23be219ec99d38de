"""PVGIS's typical year as JSON. Rows are in UTC, and the irradiance has a stated offset."""

import json

import numpy as np

from pvcool.weather.formats.stamps import from_parts
from pvcool.weather.records import Facts, Records, Unusable

_FIELDS = {
    "ghi": ("G(h)", "W/m2"),
    "dni": ("Gb(n)", "W/m2"),
    "dhi": ("Gd(h)", "W/m2"),
    "temp_air": ("T2m", "C"),
    "relative_humidity": ("RH", "%"),
    "wind_speed": ("WS10m", "m/s"),
    "pressure": ("SP", "Pa"),
}


def read_pvgis_json(text: bytes) -> Records:
    try:
        document = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise Unusable(f"the JSON is cut off or damaged ({error}); get the file again") from None
    try:
        place, rows = document["inputs"]["location"], document["outputs"]["tmy_hourly"]
        north, east, height = (float(place[key]) for key in ("latitude", "longitude", "elevation"))
        facts = Facts("PVGIS JSON", north, east, height, zone=0.0, label="start")
        if (offset_h := place.get("irradiance_time_offset")) is not None:
            facts.light_after_s = 3600 * float(offset_h)
        time_key = "time(UTC)" if "time(UTC)" in rows[0] else "time"
        packed = np.array([row[time_key].replace(":", "") for row in rows], float)
        values = {
            name: np.array([row[key] for row in rows], float)
            for name, (key, _) in _FIELDS.items()
            if key in rows[0]
        }
    except (LookupError, TypeError, ValueError, AttributeError) as error:
        raise Unusable(
            f"the JSON is not a whole typical year from PVGIS ({type(error).__name__}: {error}); "
            "download the TMY, or give the weather as a table"
        ) from None
    month, day, hour, minute = (packed // 10**power % 100 for power in (6, 4, 2, 0))
    lines = np.ones(len(rows), np.intp)
    stamps = from_parts(packed // 10**8, month, day, 3600 * hour + 60 * minute, lines)
    return Records(facts, stamps, values, {name: unit for name, (_, unit) in _FIELDS.items()})
