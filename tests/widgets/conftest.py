import pytest
from ipywidgets.widgets import widget as registry


@pytest.fixture(autouse=True)
def close_what_the_test_opened():
    before = set(registry._instances)
    yield
    for key in set(registry._instances) - before:
        if key in registry._instances:
            registry._instances[key].close()
