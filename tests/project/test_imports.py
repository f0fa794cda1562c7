"""No import runs in a circle, between files or between folders. Imports inside functions count too."""

import ast
from collections import defaultdict
from graphlib import CycleError, TopologicalSorter

import pytest
from conftest import ROOT

# The package's own two files are the front door, and lead everywhere.
FILES = {
    path.relative_to(ROOT).with_suffix("").parts[1:]: path
    for path in (ROOT / "marcgreek").rglob("*.py")
    if path.parent.name != "marcgreek" or not path.name.startswith("__")
}


def imported_by(path):
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.Import | ast.ImportFrom):
            assert not getattr(node, "level", 0), f"{path} has a relative import"
            start = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
            for alias in node.names:
                package, *parts = (start + alias.name).split(".")
                if package == "marcgreek":
                    candidates = (parts, [*parts, "__init__"], parts[:-1], [*parts[:-1], "__init__"])
                    yield next(each for each in map(tuple, candidates) if each in FILES)


def circle_among(group_of):
    graph = defaultdict(set)
    for name, path in FILES.items():
        graph[group_of(name)] |= {group_of(other) for other in imported_by(path)} - {group_of(name)}
    try:
        TopologicalSorter(graph).prepare()
    except CycleError as error:
        return error.args[1]
    return None


GROUPS = {
    "files": lambda name: name,
    "folders": lambda name: name[:-1] or name,
    "top-level parts": lambda name: name[0],
}


@pytest.mark.parametrize("group", GROUPS)
def test_no_import_runs_in_a_circle(group):
    assert circle_among(GROUPS[group]) is None


def test_a_circle_would_be_found():
    assert circle_among(lambda name: name[-1] == "stage") is not None


def test_the_standard_knows_nothing_of_the_guesses():
    used = {
        other[:2]
        for name, path in FILES.items()
        if name[:2] == ("transcoder", "standard")
        for other in imported_by(path)
    }
    assert {each for each in used if each[0] == "transcoder"} <= {("transcoder", "standard")}
