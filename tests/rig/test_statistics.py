"""Against the studies' own worked figures, and hand calculations."""

import numpy as np
import pytest
from scipy import signal, stats

import pvcool
from pvcool.rig.errors import rows_per_observation


def test_error_statistics_by_hand():
    errors = pvcool.error_statistics([10, 20, 40, 7], [11, 18, 40, np.nan])
    assert (errors.rows, errors.bias) == (3, pytest.approx(1 / 3))
    assert errors.rmse == pytest.approx(1.2910, abs=1e-4)
    assert errors.nrmse_pct == pytest.approx(5.613, abs=1e-3)
    assert errors.rmse_pct == pytest.approx(8.165, abs=1e-3)
    assert errors.r_squared == pytest.approx(stats.pearsonr([10, 20, 40], [11, 18, 40])[0] ** 2)


def test_undefined_errors_are_nan():
    errors = pvcool.error_statistics([0, 5], [1, 1])
    assert np.isnan([errors.rmse_pct, errors.r_squared, pvcool.error_statistics([], []).rmse]).all()


@pytest.mark.parametrize(("memory", "rows"), [(0, 1), (0.8, 9)])
def test_rows_per_observation_of_an_autoregression(memory, rows):
    noise = signal.lfilter([1], [1, -memory], np.random.default_rng(0).normal(size=500_000))
    assert rows_per_observation(noise) == pytest.approx(rows, rel=0.1)


@pytest.mark.parametrize(
    ("slope", "intercept", "published"), [(0.0713, -28.382, 49.66), (0.0464, -19.999, 38.12)]
)
def test_inoct_of_dehradun_on_11_april(slope, intercept, published):
    light, air = np.array([100, 400, 500, 650, 700]), np.array([25, 27, 30, 33, 32])
    module = np.where(light > 400, air + slope * light + intercept, 99)
    found = pvcool.inoct(light, air, module, correction_k=1)
    assert (found.inoct_c, found.rise.rows) == (pytest.approx(published, abs=0.005), 3)


@pytest.mark.parametrize(
    ("cooled", "uncooled", "published"),
    [(18.8, 18.7, 0.05), (1.747, 1.671, 0.40), (32.86, 31.17, 0.46)],
)
def test_cooling_coefficients_of_dehradun_on_14_april(cooled, uncooled, published):
    found = pvcool.cooling_coefficient([cooled], [uncooled], [36.5], [48.25])  # its table 4.16
    assert found.pct_per_k == pytest.approx(published, abs=0.015)  # its table 4.18


def test_power_regression_recovers_dehraduns_equation():
    light, air, wind, flow = np.random.default_rng(0).uniform(size=(4, 30)) * [
        [900],
        [35],
        [3],
        [0.07],
    ]
    power = 0.0124 * light - 0.0274 * air + 0.0536 * wind - 1.507 * flow + 26.0543
    fit = pvcool.power_regression(power, g=light, t=air, v=wind, m=flow, constant=np.ones(30))
    published = {"intercept": 26.0543, "g": 0.0124, "t": -0.0274, "v": 0.0536, "m": -1.507}
    assert fit.coefficients == pytest.approx(published)


def test_a_regressions_errors_are_scipys_where_residuals_have_no_memory():
    light = np.arange(20.0)
    power = 2 * light + np.tile([1, -1], 10)
    fit, peer = pvcool.power_regression(power, g=light), stats.linregress(light, power)
    assert fit.standard_errors == pytest.approx(
        {"intercept": peer.intercept_stderr, "g": peer.stderr}
    )
    assert fit.r_squared == pytest.approx(peer.rvalue**2)


def test_uncertainty_of_madurais_instruments():
    assert [round(pvcool.standard_uncertainty(a), 2) for a in (1, 10)] == [0.58, 5.77]


def test_propagated_uncertainty_matches_drawn_readings():
    found = pvcool.power_uncertainty(
        18, 5, 800, 0.7, accuracy_v=0.3, accuracy_a=0.1, accuracy_w_m2=25
    )
    volts, amps, light = (
        np.random.default_rng(0).uniform([17.7, 4.9, 775], [18.3, 5.1, 825], (100_000, 3)).T
    )
    assert found.power_uncertainty_w == pytest.approx(np.std(volts * amps), rel=0.01)
    efficiency = 100 * volts * amps / (light * 0.7)
    assert found.efficiency_uncertainty_pct == pytest.approx(efficiency.std(), rel=0.01)


@pytest.mark.parametrize(
    ("call", "said"),
    [
        (lambda: pvcool.error_statistics([1, 2], [1]), "measured has 1"),
        (lambda: pvcool.inoct([100, 200, 300], [20] * 3, [30] * 3), "above 400"),
        (lambda: pvcool.cooling_coefficient([31], [30], [40], [40.1]), "differ by 0.10 K"),
        (lambda: pvcool.power_regression(range(9), a=range(9), b=range(0, 18, 2)), "separate"),
    ],
)
def test_refusals(call, said):
    with pytest.raises(pvcool.InputError, match=said):
        call()
