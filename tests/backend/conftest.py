import os
from importlib.metadata import entry_points

import pytest


@pytest.fixture(autouse=True)
def _needs_entry_points():
    if not entry_points(group="networkx.backends", name="multislice"):
        refuse = pytest.fail if os.environ.get("CI") else pytest.skip
        refuse("NetworkX finds the backend only once it is installed: pip install -e .")
