"""The size of a large fleet's report and its time to open: python -m tests.report.large"""

import tempfile
from pathlib import Path

from pvcool.report.page import render
from tests.report import studies
from tests.report.browser import Reader, chromium_page

SITES = 5000


def measure(folder):
    results, path = studies.multiplied(studies.swept(folder), SITES), folder / "large.html"
    path.write_text(render(results), encoding="utf-8")
    with chromium_page() as page:
        devtools = page.context.new_cdp_session(page)
        reader = Reader(page).open(path)
        devtools.send("Performance.enable", {"timeDomain": "threadTicks"})
        reader.open(path).page.locator("#waterfall svg").wait_for()
        metrics = {
            m["name"]: m["value"] for m in devtools.send("Performance.getMetrics")["metrics"]
        }
    print(f"{SITES:,} sites, 100 designs: {path.stat().st_size / 1e6:.1f} MB")
    print(f"Opened in {metrics['TaskDuration']:.1f} s of the page's CPU time")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        measure(Path(scratch))
