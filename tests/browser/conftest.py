"""One Chromium and one JupyterLab for all the browser tests of a process."""

import os
from pathlib import Path

import pytest

from tests.browser.lab import Lab, chromium_path, launch_chromium

HOW_TO_GET_IT = (
    "the browser tests need Chromium or Chrome on the PATH: `sudo apt-get install chromium`,"
    " or `brew install chromium`; or name the program in the CHROMIUM environment variable"
)


def pytest_collection_modifyitems(items):
    for item in items:
        if Path(__file__).parent in item.path.parents:
            item.add_marker(pytest.mark.browser)


@pytest.fixture(scope="package")
def browser():
    """Playwright's Browser. Its event loop ends with this package, so other tests have none."""
    if chromium_path() is None:
        if os.environ.get("CI"):
            pytest.fail(HOW_TO_GET_IT)
        pytest.skip(HOW_TO_GET_IT)
    with launch_chromium() as running:
        yield running


@pytest.fixture(scope="package")
def lab(browser, tmp_path_factory):
    """A running JupyterLab. Use it as ``with lab.open(cells) as notebook:``."""
    with Lab(browser, tmp_path_factory.mktemp("lab")) as running:
        yield running
