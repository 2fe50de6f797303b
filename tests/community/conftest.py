import pytest


@pytest.fixture(params=["whole", "narrowed"])
def either_search(request, monkeypatch):
    """Run a test twice, the second time searching its small networks as large ones are."""
    if request.param == "narrowed":
        monkeypatch.setattr("nx_multislice.engine.search._FEW_NODES", 0)
