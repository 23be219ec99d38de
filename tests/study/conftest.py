import pytest

from pvcool.errors import InputError
from pvcool.study.load import load_study

ONE_SITE = "site,weather\nmiami,example:miami\n"


@pytest.fixture
def load(tmp_path):
    """Loads a study from the text of its config, less the `sites` line, and of its table."""

    def load(config="", sites=ONE_SITE):
        (tmp_path / "config.yaml").write_text(f"sites: sites.csv\n{config}", encoding="utf-8")
        (tmp_path / "sites.csv").write_text(sites, encoding="utf-8")
        return load_study(tmp_path / "config.yaml")

    return load


@pytest.fixture
def problems(load):
    """As `load`, for a study that has to be refused."""

    def problems(config="", sites=ONE_SITE):
        with pytest.raises(InputError) as refusal:
            load(config, sites)
        return refusal.value.problems

    return problems
