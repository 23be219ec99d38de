"""Weather from PVGIS and the NSRDB, fetched once and kept on disk. Internal."""

from pvcool.weather.fetch.downloads import fetch_sites
from pvcool.weather.fetch.store import missing_points, weather_path

__all__ = ["fetch_sites", "missing_points", "weather_path"]
