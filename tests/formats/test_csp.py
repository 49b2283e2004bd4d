import gzip
from contextlib import suppress

import numpy as np
import pytest

from crewlab.model.errors import InputError
from crewlab.problems.duties.workload import Task
from crewlab.registry import build

SAMPLE = " 3 100\n 0 10\n 20 30\n 40 150\n 1 2 5\n 2 3 7\n"


def load(folder, content, **parameters):
    path = folder / "csp3.txt"
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return build("instance", "orlib_csp", path=path, **(parameters or {"crews": 2})).load()


@pytest.mark.parametrize(
    "content",
    [
        SAMPLE,
        " ".join(SAMPLE.split()),
        SAMPLE.replace("\n", "\r\n\r\n").replace(" ", "\t"),
        SAMPLE.encode("utf-16"),
        SAMPLE.encode("utf-8-sig"),
        gzip.compress(SAMPLE.encode(), mtime=0),
        SAMPLE.replace("20 30", "20.0 3e1"),
        SAMPLE + "1 2 5\n",
    ],
)
def test_layout_and_encoding_do_not_matter(tmp_path, content):
    problem = load(tmp_path, content)
    assert problem.name == "csp3"
    assert problem.workload.tasks == [Task(0, 10), Task(20, 30), Task(40, 150)]
    assert (problem.workload.limit, problem.workload.transitions) == (100, {(0, 1): 5, (1, 2): 7})


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "empty"),
        ("3", "line 1: the file ends before"),
        ("0 100", "line 1: the number of tasks"),
        ("999999999 100\n1 2", "line 2: the file ends in task 2 of 999999999"),
        (SAMPLE.replace("20 30", "20 x"), "line 3: expected a number"),
        (SAMPLE.replace("20 30", "20 30.5"), "line 3: times must be whole"),
        (SAMPLE.replace("20 30", "30 20"), "line 3: .*task 2.* before its start"),
        (SAMPLE.replace("2 3 7", "2 4 7"), "line 6: .*from 1 to 3"),
        (SAMPLE.replace("2 3 7", "0 3 7"), "line 6: .*from 1 to 3"),
        (SAMPLE.replace("2 3 7", "3 2 7"), "line 6: .*goes back in time"),
        (SAMPLE.replace("2 3 7", "2 2 7"), "line 6: .*goes back in time"),
        (SAMPLE.replace("2 3 7", "2 3 1e999"), "line 6: .*costs inf"),
        (SAMPLE.replace("2 3 7", "2 3"), "line 6: the file ends within a transition"),
        (SAMPLE + "1 2 6\n", "line 7: .*listed before at cost 5"),
        ("2 9\n1 1\n1 1\n1 2 0\n2 1 0", "line 5: .*tasks of no length"),
    ],
)
def test_a_defect_is_named_with_its_file_and_line(tmp_path, content, message):
    with pytest.raises(InputError, match=rf"csp3\.txt.*{message}"):
        load(tmp_path, content)


def test_a_mangled_file_loads_or_is_rejected_cleanly(tmp_path):
    random = np.random.default_rng(0)
    words = ["", "-1", "0", "2", "1e300", "nan", "0.5", "99999999999999999999", "é", "\0"]
    loaded = 0
    for _ in range(300):
        mangled = SAMPLE.split()
        for position in random.integers(len(mangled), size=random.integers(1, 3)):
            mangled[position] = words[random.integers(len(words))]
        with suppress(InputError):
            loaded += load(tmp_path, " ".join(mangled)).arcs.tasks > 0
    assert 0 < loaded < 150


def test_a_task_above_the_limit_is_noted(tmp_path):
    assert load(tmp_path, SAMPLE).notes == ["Task 3 alone lasts longer than the limit of 100."]


def test_crews_or_their_cost_must_be_given(tmp_path):
    with pytest.raises(InputError, match=r"give instance\.crews"):
        load(tmp_path, SAMPLE, crews=None)
    assert load(tmp_path, SAMPLE, crew_cost=9).workload.crew_cost == 9


def test_the_public_file_has_its_published_size(data):
    model = build("instance", "orlib_csp", path=data / "orlib/csp500.txt", crews=204).load().arcs
    assert (model.tasks, len(model.costs), model.limit) == (500, 16695, 480)
