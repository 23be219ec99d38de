"""The design search against a dense grid, and a fleet's money against numpy-financial.

    python -m tests.benchmarks.analysis

It takes about ten minutes, and exits with 1 if a search falls short of the grid.
"""

import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import numpy_financial as npf
import pandas as pd

from pvcool.analysis.comparison import write_comparison
from pvcool.analysis.optimise import optimise_site
from pvcool.physics.cooling import KINDS
from pvcool.physics.system import System
from pvcool.study.economics import Costs, Economics
from pvcool.study.model import EXAMPLES, Site, Study, Variant
from pvcool.study.search_options import OptimiseOptions
from pvcool.weather.examples import example_path
from pvcool.weather.load import load_weather
from tests.analysis.grids import dense_grid
from tests.analysis.summaries import summary_of

ECONOMICS = Economics(tariff_per_kwh=0.2, water_per_m3=0.6)
LEVELS = {1: 61, 2: 21, 3: 12, 4: 7, 5: 6}
GOALS = (("energy_net", None), ("npv", None), ("energy_net", 2.5))
SEEDS = (0, 1)
SLACK = 1e-3  # of the grid's own margin over the uncooled array


def timed(function, *arguments):
    start = time.process_time()
    return function(*arguments), time.process_time() - start


def search_against_grid(name):
    site = Site(name=name, weather=f"example:{name}", economics=ECONOMICS)
    climate = load_weather(example_path(name)).climate
    grid, grid_s = timed(dense_grid, site, climate, [], OptimiseOptions(), LEVELS)
    for objective, cap in GOALS:
        allowed = grid[grid["water_use"] <= site.system.capacity_kwp * (cap or np.inf)]
        result = "npv" if objective == "npv" else "net_gain"
        for seed in SEEDS:
            options = OptimiseOptions(objective=objective, water_cap_m3_kwp=cap, seed=seed)
            found, search_s = timed(optimise_site, site, climate, [], options)
            for row in found["best"][1:]:
                yield {
                    "site": name,
                    "objective": objective + (f", cap {cap}" if cap else ""),
                    "seed": seed,
                    "cooling": row["cooling"],
                    "search": row[result],
                    "grid": allowed[result][allowed["cooling"] == row["cooling"]].max(),
                    "search_s": search_s,
                    "grid_s": grid_s,
                    "grid_designs": len(grid),
                }


def fleet_money(sites=5000, variants=100):
    system, costs = System(), Costs(capex_per_kwp=30)
    kinds = ["none", *["front_film"] * (variants - 1)]
    study = Study(
        config_path="",
        sites_path="",
        economics=ECONOMICS,
        sites=[
            Site(name=str(n), weather="", system=system, economics=ECONOMICS) for n in range(sites)
        ],
        variants=[
            Variant(name=str(n), family="", design=KINDS[kind](), costs=costs)
            for n, kind in enumerate(kinds)
        ],
    )
    cooled = np.arange(variants) > 0
    extra = np.random.default_rng(0).uniform(-1000, 6000, (sites, variants)) * cooled
    summary, money_s = timed(summary_of, study, extra, 500 * cooled)
    sample = [[-3000, *[0.2 * kwh - 300] * 25] for kwh in extra[:20].ravel()]
    _, peer_s = timed(lambda: [(npf.npv(0.07, flows), npf.irr(flows)) for flows in sample])
    with tempfile.TemporaryDirectory() as folder:
        _, csv_s = timed(write_comparison, summary, Path(folder) / "comparison.csv")
        _, pandas_s = timed(summary.to_dataframe().to_csv, Path(folder) / "pandas.csv")
    ratio = peer_s / len(sample) * extra.size / money_s
    print(f"Money of {sites:,} × {variants}: {money_s:.1f} s; numpy-financial × {ratio:.0f}")
    print(f"comparison.csv: {csv_s:.1f} s; pandas × {pandas_s / csv_s:.1f}", flush=True)


def main():
    fleet_money()
    table = pd.DataFrame(row for name in EXAMPLES for row in search_against_grid(name))
    table["ahead_pct"] = 100 * (table["search"] - table["grid"]) / table["grid"].abs()
    short = table["search"] < table["grid"] - SLACK * table["grid"].abs()
    print(table.round(3).to_string(index=False))
    print(
        f"{(~short).sum()} of {len(table)} searches match or beat the grid, in a median of "
        f"{table['search_s'].median():.1f} s a site; the grid took × "
        f"{(table['grid_s'] / table['search_s']).median():.0f}"
    )
    return int(short.any())


if __name__ == "__main__":
    sys.exit(main())
