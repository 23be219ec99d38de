from dataclasses import replace

import numpy as np
import pytest

from pvcool.study.load import load_study
from tests.climates import made_up_climate


@pytest.fixture(scope="session")
def thirteen_days():
    """A year cut down to every thirtieth day, which makes thousands of designs cheap."""
    year = made_up_climate(temp=27, humidity=40)
    kept = np.arange(len(year.time)) // 24 % 30 == 4
    rows = {name: v[kept] for name, v in vars(year).items() if isinstance(v, np.ndarray)}
    return replace(year, **rows)


@pytest.fixture
def study_of(tmp_path):
    def study_of(config, sites="site,weather\nmiami,example:miami\n"):
        (tmp_path / "config.yaml").write_text(f"sites: sites.csv\n{config}", encoding="utf-8")
        (tmp_path / "sites.csv").write_text(sites, encoding="utf-8")
        return load_study(tmp_path / "config.yaml")

    return study_of
