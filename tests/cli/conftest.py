import sys

import pytest

from pvcool.cli import main


@pytest.fixture
def pvcool(tmp_path, monkeypatch, capsys):
    """Runs a command in an empty folder, and gives its exit code and all that it printed."""
    monkeypatch.chdir(tmp_path)

    def pvcool(*arguments):
        monkeypatch.setattr(sys, "argv", ["pvcool", *arguments])
        with pytest.raises(SystemExit) as end:
            main()
        return end.value.code, "".join(capsys.readouterr())

    return pvcool
