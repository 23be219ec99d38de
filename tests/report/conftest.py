import pytest

from tests.report import studies
from tests.report.browser import CHROMIUM, Reader, chromium


@pytest.fixture(scope="package")
def browser():
    if CHROMIUM is None:
        pytest.skip("there is no `chromium` on the PATH")
    with chromium() as started:
        yield started


@pytest.fixture
def read(browser):
    """Opens a report. The test fails if the page logs, throws or requests anything."""
    readers = []

    def open_report(path, *viewport, **options):
        readers.append(Reader(browser, path, *viewport, **options))
        return readers[-1]

    yield open_report
    for reader in readers:
        reader.page.close()
    assert [fault for reader in readers for fault in reader.faults] == []


@pytest.fixture(scope="session")
def rich(tmp_path_factory):
    return studies.rich(tmp_path_factory.mktemp("rich"))


@pytest.fixture(scope="session")
def swept(tmp_path_factory):
    return studies.swept(tmp_path_factory.mktemp("swept"))
