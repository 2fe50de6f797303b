import pytest


@pytest.fixture
def saved(tmp_path):
    """A function that saves text or bytes under a name, and returns the path."""

    def save(content, name="edges.csv"):
        path = tmp_path / name
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return save


@pytest.fixture(params=["pandas", "compiled"])
def either_reader(request, monkeypatch):
    """Run a test twice, the second time treating its tables as large ones."""
    if request.param == "compiled":
        monkeypatch.setattr("nx_multislice.readwrite.tables.delimited._LARGE", 8)
        monkeypatch.setattr("nx_multislice.readwrite.tables.scanner._BLOCK", 16)
        monkeypatch.setattr("nx_multislice.graph.stack._MANY_EDGES", 1)
