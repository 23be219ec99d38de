import os
import subprocess
import sys

import numpy as np
import pytest

from pvcool.physics.compile_cache import cached_kernel

KERNEL = """
import sys
import numpy as np
from pvcool.physics.compile_cache import cached_kernel

def double(values):
    values[0] *= 2

kernel, values = cached_kernel(double, sys.argv[1]), np.ones(1)
kernel(values)
print(values[0], "loaded" if kernel.stats.cache_hits else "compiled")
"""


@pytest.mark.slow
def test_sources_and_processors_never_share_a_file(tmp_path):
    script = tmp_path / "kernel.py"
    script.write_text(KERNEL)

    def run(sources, **environment):
        environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)} | environment
        return subprocess.check_output([sys.executable, script, sources], env=environment).split()

    assert run("first") == [b"2.0", b"compiled"]
    assert run("first", NUMBA_CPU_NAME="generic") == [b"2.0", b"compiled"]
    assert run("edited") == [b"2.0", b"compiled"]
    assert run("first") == [b"2.0", b"loaded"]
    assert len(list(tmp_path.rglob("*.nbi"))) == len(list(tmp_path.rglob("*.1.nbc"))) == 3


def test_it_runs_where_nothing_can_be_written(monkeypatch):
    def refuse(_):
        raise PermissionError

    def double(values):
        values[0] *= 2

    monkeypatch.setattr("numba.core.caching._CacheLocator.ensure_cache_path", refuse)
    kernel, values = cached_kernel(double, "sources"), np.ones(1)
    kernel(values)
    assert (values[0], kernel.stats.cache_path) == (2, None)
