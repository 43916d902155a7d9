"""The folders import each other in one direction, as docs/architecture.md draws them."""

import ast

import pytest
from support import ROOT

PACKAGE = ROOT / "owl_lite_reasoner"
# A part may import those of earlier layers only.
LAYERS = [
    {"errors", "budget", "no_cython"},
    {"pools", "locks"},
    {"model"},
    {"facts", "results"},
    {"normal", "adapters", "answers"},
    {"el", "tableau", "ql", "rules", "structural"},
    {"knowledge"},
    {"diagnosis"},
    {"query"},
    {"interface", "release"},
    {"reasoner", "sync"},
    {"__init__"},
    {"cli"},
    {"__main__"},
]
LEVELS = {part: level for level, parts in enumerate(LAYERS) for part in parts}
ONLY_IN_ADAPTERS = {"owlready2", "rdflib", "pyoxigraph", "sqlite3", "sqlglot", "sqlalchemy"}


def imports():
    for path in sorted(PACKAGE.rglob("*.py")):
        part = path.relative_to(PACKAGE).parts[0].removesuffix(".py")
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                yield from ((part, path.name, alias.name.split(".")) for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                yield from ((part, path.name, [*node.module.split("."), alias.name]) for alias in node.names)


@pytest.fixture(scope="module")
def found():
    return list(imports())


def test_imports_point_one_way(found):
    inner = [(part, file, names[1]) for part, file, names in found if names[0] == "owl_lite_reasoner"]
    inner = [(part, file, target if target in LEVELS else "__init__") for part, file, target in inner]
    assert {part for part, _, _ in found} <= LEVELS.keys()
    assert len(inner) > 500
    assert [each for each in inner if each[0] != each[2] and LEVELS[each[2]] >= LEVELS[each[0]]] == []


def test_only_the_adapters_and_the_stand_ins_know_other_libraries(found):
    assert {part for part, _, names in found if names[0] in ONLY_IN_ADAPTERS} == {"adapters", "sync"}
