"""Any table with named columns: TMY3, SAM and NSRDB, PVGIS, other producers', and people's own."""

import re

import numpy as np

from pvcool.physics.climate import Array
from pvcool.physics.sun import DAY_S
from pvcool.study.weather_options import WeatherOptions, parse_zone
from pvcool.weather.dates import NOMINAL_LEAP_YEAR, NOMINAL_YEAR
from pvcool.weather.formats import stamps
from pvcool.weather.formats.names import Column, compact, has_light, match_columns, require
from pvcool.weather.formats.preamble import legend_unit, read_preamble
from pvcool.weather.formats.sheet import Body, Sheet
from pvcool.weather.records import WORDS, Facts, Records, Seconds, Unusable, Values

_DATE_KEYS = ("date", "month", "day_of_year", "day", "time")
_PVGIS_UNITS = {"pressure": "Pa"}
_SAM_UNITS = {"pressure": "mbar"}
_ZONE_IN_HEADER = re.compile(r"(?:UTC|GMT)(?: ?[+-]\d[\d:.]*)?", re.IGNORECASE)
_STANDARD_ZONES = {"est": -5.0, "cst": -6.0, "mst": -7.0, "pst": -8.0}


def read_table(sheet: Sheet, options: WeatherOptions) -> Records:
    notes: list[str] = []
    above, line, headers, columns, unit_row = _find_header(sheet, options, notes)
    require(columns, headers, options.columns)
    first = next(key for key in _DATE_KEYS if key in columns)
    places = {column.place: column.header for column in (columns[first], *columns.values())}
    body = Body(sheet, line + 1, places, len(headers))
    moments, offsets = _timestamps(body, columns, options.date_order)

    facts = read_preamble(above)
    usual_units = _apply_conventions(facts, columns, body)
    values = {name: body.numbers(one.place) for name, one in columns.items() if _is_weather(name)}
    units = {
        name: one.unit
        or "".join(unit_row[one.place : one.place + 1])
        or legend_unit(above, one.header)
        or usual_units.get(name, "")
        for name, one in columns.items()
        if name in WORDS
    }
    return Records(facts, moments, with_wind_speed(values), units, offsets, notes)


def with_wind_speed(values: Values) -> Values:
    """Reanalyses give the wind by its components."""
    if "wind_east" in values and "wind_north" in values:
        return {"wind_speed": np.hypot(values["wind_east"], values["wind_north"])} | values
    return values


def _is_weather(name: str) -> bool:
    return name in WORDS or name.startswith("wind_")


def _find_header(
    sheet: Sheet, options: WeatherOptions, notes: list[str]
) -> tuple[list[list[str]], int, list[str], dict[str, Column], list[str]]:
    """The rows above the header; its line, cells and columns; and the row of units, if any."""
    above: list[list[str]] = []
    likeliest: tuple[list[str], dict[str, Column]] = ([], {})
    rows = sheet.head()
    for line, cells in rows:
        doubts: list[str] = []
        columns = match_columns(cells, options.columns, doubts) if len(cells) > 2 else {}
        if has_light(columns):
            _, below = next(rows, (0, []))
            if not any(key in columns for key in _DATE_KEYS):
                _take_first_as_time(columns, cells, below)
            notes.extend(doubts)
            is_units = not any(re.match(r"-?\d", cell) for cell in below)
            return above, line, cells, columns, below if is_units else []
        if (len(columns), len(cells) > 2) > (len(likeliest[1]), len(likeliest[0]) > 2):
            likeliest = cells, columns
        above.append(cells)
    if likeliest[0]:
        require(likeliest[1], likeliest[0], options.columns)
    raise Unusable(
        "this is no weather file that pvcool knows; give an EPW, TMY2, TMY3, SAM, PVGIS or netCDF "
        "file, or a table with the columns time, ghi and temp_air"
    )


def _take_first_as_time(columns: dict[str, Column], headers: list[str], below: list[str]) -> None:
    """pandas writes its index without a name."""
    if not below or not re.match(r"\d{1,4}[-/.]\d{1,2}[-/.]\d", below[0]):
        raise Unusable(
            f"no column of dates among {', '.join(repr(cell[:30]) for cell in headers[:20])}; "
            "name it `time`, or give its header as `weather.columns.time`"
        )
    columns["time"] = Column(0, headers[0] or "time")


def _timestamps(
    body: Body, columns: dict[str, Column], order: str | None
) -> tuple[Seconds, Seconds | None]:
    def part(name: str) -> Array | None:
        return body.numbers(columns[name].place) if name in columns else None

    time, date = columns.get("time"), columns.get("date")
    is_whole = time and re.search(r"\d[-/. ]\w+[-/., ]+\d|^\d{5}", body.first(time.place))
    if time and (is_whole or not any(key in columns for key in _DATE_KEYS[:-1])):
        return stamps.from_text(body, time.place, order)
    seconds, offsets = None, None
    if clock := time or columns.get("hour"):
        seconds, offsets = stamps.times_of_day(body, clock.place)
        if not time and (minutes := part("minute")) is not None:
            seconds = seconds + 60 * minutes
    if date:
        moments, own_offsets = stamps.from_text(body, date.place, order, seconds)
        return moments, own_offsets if offsets is None else offsets
    day = part("day") if "day" in columns and "month" in columns else part("day_of_year")
    day = part("day") if day is None else day
    if seconds is None or day is None:
        raise Unusable("the rows have no day or no hour; pvcool needs steps of an hour or less")
    year, month = part("year"), part("month")
    if month is not None and np.nanmax(day, initial=0) <= 31:
        return stamps.from_parts(year, month, day, seconds, body.lines), offsets
    if year is None:
        year = np.full(len(day), NOMINAL_LEAP_YEAR if (day == 366).sum() > 1 else NOMINAL_YEAR)
    january = np.where((day >= 1) & (day <= 366), 1.0, np.nan)
    new_year = stamps.from_parts(year, january, january, seconds, body.lines)
    return new_year + (day.astype(np.int64) - 1) * DAY_S, offsets


def _apply_conventions(facts: Facts, columns: dict[str, Column], body: Body) -> dict[str, str]:
    """Complete `facts` by what the columns show. Returns the units that the format implies."""
    clock = next(columns[key].header for key in ("time", "hour", "date") if key in columns)
    if zone := _ZONE_IN_HEADER.search(clock):
        try:
            facts.zone = parse_zone(zone[0].replace(" ", ""))
        except ValueError as error:
            raise Unusable(f"in the header, {error}") from None
    facts.zone = _STANDARD_ZONES.get(compact(clock), facts.zone)
    if edge := re.search("end|start", compact(clock)):
        facts.label = edge[0]
    if "wind_speed" in columns:
        facts.wind_height_m = columns["wind_speed"].height_m
    if facts.latitude is None and "latitude" in columns and "longitude" in columns:
        facts.latitude, facts.longitude = (
            float(body.numbers(columns[key].place)[0]) for key in ("latitude", "longitude")
        )
    headers = {compact(column.header) for column in columns.values()}
    if {"gh", "t2m"} <= headers:
        facts.format, facts.zone, facts.label = "PVGIS CSV", 0.0, "start"
        return _PVGIS_UNITS
    if "ssrd" in headers:
        facts.format, facts.zone, facts.label = "ERA5", 0.0, "end"
        return {"ghi": "J/m2", "temp_air": "K", "precipitation": "m"}
    if {"datemmddyyyy", "timehhmm"} <= headers and facts.latitude is not None:
        facts.format, facts.label = "TMY3", facts.label or "end"
    elif facts.format == "SolarAnywhere":
        facts.label = facts.label or "end"
    elif facts.format in ("SAM CSV", "PVsyst") and "hour" in columns:
        hours, _ = stamps.times_of_day(body, columns["hour"].place)
        by_hour = "end" if (hours >= DAY_S).any() else "start"
        is_exact = "minute" in columns and facts.format == "SAM CSV" and by_hour == "start"
        facts.label = "instant" if is_exact else None if "minute" in columns else by_hour
        return _SAM_UNITS
    return {}
