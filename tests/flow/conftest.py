import pytest

from tests.flow.helpers import prepare


@pytest.fixture
def line(tmp_path, monkeypatch):
    """The bytes of line.su, in a working folder that also holds ./stage."""
    monkeypatch.chdir(tmp_path)
    return prepare(tmp_path)
