import pytest

from tests.commands import add_empty_store, crewlab
from tests.lab.analysis.made_up import MARKUP

# Three tasks, a duty limit that keeps the first from the last, and three transitions. Two crews cost 3 at best.
CSP = "3 250  0 100  110 200  210 300  1 2 5  1 3 1  2 3 3"


@pytest.fixture(scope="session")
def swept(tmp_path_factory):
    """A folder with the experiment `first`: two instances, one named in markup, under three selection strategies."""
    folder = tmp_path_factory.mktemp("swept")
    add_empty_store(folder)
    (folder / f"{MARKUP}.txt").write_text(CSP)
    for instance in (["instance=paek7"], ["instance=orlib_csp", f"instance.path={MARKUP}.txt", "instance.crews=2"]):
        strategies = ["method=subproblem", "selection=sprint,papa,primal_dual"]
        finished = crewlab("run", "-m", *instance, *strategies, "threads=1", "tracking.experiment=first", cwd=folder)
        assert finished.status == 0, finished.err
    return folder
