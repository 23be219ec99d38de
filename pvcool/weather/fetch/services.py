"""PVGIS and the NSRDB, asked through pvlib."""

from collections.abc import Callable
from types import FunctionType, SimpleNamespace
from typing import Any

from pvlib import iotools

from pvcool.study.fetch_options import FetchOptions
from pvcool.weather.fetch import credentials, transport
from pvcool.weather.fetch.faults import FetchError, PassingFault
from pvcool.weather.fetch.store import Point

_HOURS = 8760
_NEEDED = ["ghi", "temp_air", "wind_speed"]
_NSRDB_QUANTITIES = (
    "ghi", "dni", "dhi", "temp_air", "temp_dew", "pressure", "wind_speed", "albedo",
)  # fmt: skip


def download(point: Point, options: FetchOptions) -> bytes:
    """The service's own file of a whole typical year, from one call."""
    if point.service == "pvgis":
        url = (options.pvgis_url or iotools.pvgis.URL).rstrip("/") + "/"
        return _reply_to(
            iotools.get_pvgis_tmy, point, url=url, timeout=options.timeout_s, coerce_year=None
        )
    api_key, email = credentials.nsrdb()
    return _reply_to(
        iotools.get_nsrdb_psm4_tmy,
        point,
        api_key=api_key,
        email=email,
        parameters=_NSRDB_QUANTITIES,
        url=options.nsrdb_url,
        timeout=options.timeout_s,
    )


def _reply_to(getter: Callable[..., Any], point: Point, **arguments: Any) -> bytes:
    replies = []

    def get(url: str, params: dict[str, Any], timeout: float) -> Any:
        replies.append(transport.get(url, params, timeout))
        return replies[-1]

    try:
        year, _ = _calling(get, getter)(point.latitude, point.longitude, **arguments)
        is_whole = len(year) >= _HOURS and year[_NEEDED].iloc[-1].notna().all()
    except FetchError:
        raise
    except Exception:  # pvlib's parsers fail in many ways on a page that is not theirs
        if not replies:
            raise
        is_whole = False
    if not is_whole:
        raise PassingFault("the reply was cut off, or was a page instead of a year of weather")
    return bytes(replies[-1].content)


def _calling(get: Callable[..., Any], getter: Callable[..., Any]) -> Callable[..., Any]:
    """A private copy of pvlib's `getter` that makes its call through `get`.

    pvlib builds the request and parses the reply, but takes no session and hands back neither the
    reply's bytes nor, for PVGIS, its status and Retry-After. The copy leaves pvlib as it is.
    """
    names = getter.__globals__ | {"requests": SimpleNamespace(get=get)}
    copy = FunctionType(getter.__code__, names, getter.__name__, getter.__defaults__)
    copy.__kwdefaults__ = getter.__kwdefaults__
    return copy
