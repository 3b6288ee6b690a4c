import pytest

from exactmo.backends.cpsat.backend import CpSatBackend


@pytest.fixture(autouse=True)
def in_this_process(monkeypatch):
    """These tests solve many tiny models, and a process for each would take most of their time."""
    monkeypatch.setattr(
        CpSatBackend, "call_isolated", lambda self, search, control: search(self, control)
    )


@pytest.fixture
def saved(tmp_path):
    def save(text, name="model.lp"):
        (path := tmp_path / name).write_bytes(text if isinstance(text, bytes) else text.encode())
        return path

    return save
