import pytest


@pytest.fixture(params=["small", "large"])
def either_search(request, monkeypatch):
    """Run a test twice, the second time searching its small networks as large ones are."""
    if request.param == "large":
        for name, value in {
            "engine.search.iterations._FEW_NODES": 0,
            "engine.search.iterations._MANY_NODES": 0,
            "engine.search.iterations._SMALL": 0,
            "engine.objective.level._MANY_NODES": 16,
            "engine.objective.level._MANY_LINKS": 0,
            "engine.moves.batches._LEAST_LINKS": 40,
            "quality.levels._MOST_LINKED_COPIES": 2,
        }.items():
            monkeypatch.setattr(f"nx_multislice.{name}", value)
