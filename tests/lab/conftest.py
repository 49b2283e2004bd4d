import pytest

from tests.commands import add_empty_store
from tests.lab.traces import SPP


@pytest.fixture
def bare(tmp_path):
    """A user's folder with one small matrix, `spp.txt`."""
    (tmp_path / "spp.txt").write_text(SPP)
    return tmp_path


@pytest.fixture
def folder(bare):
    """The same with an empty store."""
    add_empty_store(bare)
    return bare
