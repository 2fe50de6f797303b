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
