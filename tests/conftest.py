import os
import sys
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from pvcool.cli import main

# The tests run side by side, and spinning BLAS threads would slow each other down.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=20,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def shared():
    """The folder of published weather files and rig logs, which the project may not carry."""
    folder = Path(__file__).resolve().parents[2] / "shared"
    if not folder.is_dir():
        pytest.skip("the optional test data is not in ../shared")
    return folder


@pytest.fixture
def pvcool(tmp_path, monkeypatch, capsys):
    """Runs a command in an empty folder, and gives its exit code and all that it printed."""
    monkeypatch.chdir(tmp_path)

    def pvcool(*arguments):
        monkeypatch.setattr(sys, "argv", ["pvcool", *map(str, arguments)])
        with pytest.raises(SystemExit) as end:
            main()
        return end.value.code, "".join(capsys.readouterr())

    return pvcool
