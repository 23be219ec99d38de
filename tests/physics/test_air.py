import numpy as np
import pvlib
import pytest

from pvcool.physics import air
from pvcool.physics.exposure import mains_temperature


@pytest.mark.parametrize(("temp", "pascal"), [(0.01, 611.7), (20, 2339), (40, 7385)])
def test_saturation_pressure_is_that_of_the_steam_tables(temp, pascal):
    assert air.saturation_pressure(np.array(temp)) == pytest.approx(pascal, rel=0.004)


def test_dew_point_and_humidity_agree_with_pvlib():
    temp, humidity = np.array([-15.0, 5, 25, 45]), np.array([90.0, 60, 35, 8])
    dew = pvlib.atmosphere.tdew_from_rh(temp, humidity)
    assert air.dew_point(temp, humidity) == pytest.approx(dew)
    assert air.relative_humidity(temp, dew) == pytest.approx(humidity)


@pytest.mark.parametrize(
    ("temp", "humidity", "chart"), [(30, 50, 22.0), (40, 20, 22.0), (20, 100, 20)]
)
def test_wet_bulb_is_that_of_the_psychrometric_chart(temp, humidity, chart):
    temp, pressure = np.array(float(temp)), np.array(101325.0)
    ratio = air.humidity_ratio(air.saturation_pressure(temp) * humidity / 100, pressure)
    assert air.wet_bulb(temp, ratio, pressure) == pytest.approx(chart, abs=0.2)


def test_pressure_agrees_with_pvlib():
    assert air.pressure_at(2500) == pytest.approx(pvlib.atmosphere.alt2pres(2500), rel=1e-4)


def test_sky_temperatures_by_hand():
    temp, dew = np.array(26.85), np.array(10.0)
    # 300 K × (0.711 + 0.056 + 0.0073)^¼, and 0.0552 × 300^1.5
    assert air.sky_temperature("berdahl_martin", temp, dew) == pytest.approx(8.27, abs=0.01)
    assert air.sky_temperature("swinbank", temp, dew) == pytest.approx(13.68, abs=0.01)


@pytest.mark.parametrize(("latitude", "coldest_day"), [(40, 44), (-40, 226)])
def test_mains_water_by_hand(latitude, coldest_day):
    """Air of 50 °F with months 20 K apart: 56 °F ± 0.46 × 10 K, 29 days behind the air."""
    day = np.arange(1, 361)
    month = (day - 1) // 30 + 1
    mains = mains_temperature(np.where(month <= 6, 0.0, 20.0), month, day, latitude)
    assert day[mains.argmin()] == coldest_day
    assert (mains.min(), mains.max()) == pytest.approx((13.33 - 4.6, 13.33 + 4.6), abs=0.01)
