"""The populations of benchmarks/, at a size that the interpreted build manages."""

import pytest
from populations.answers import members_in, mistakes
from populations.kinds import KINDS, populate
from populations.worlds import WORLDS, build_world, members_of
from support import run

from owl_lite_reasoner import sync_reasoner

SIZE = 200


@pytest.mark.parametrize("kind", KINDS)
def test_a_file_gets_every_member_and_no_other(kind, tmp_path, capsys):
    population = populate(kind, SIZE, seed=1)
    assert all(population.members.values())
    population.save(tmp_path / "population.ofn")
    status, facts, warnings = run(capsys, "classify", tmp_path / "population.ofn", "--format", "facts")
    assert mistakes(population.members, members_in(facts)) == []
    assert (status, warnings) == (0, "")


@pytest.mark.filterwarnings("error::owl_lite_reasoner.IncompleteWarning")
@pytest.mark.parametrize("kind", WORLDS)
def test_a_world_gets_every_member_and_no_other(kind):
    ontology, expected = build_world(kind, SIZE, seed=1)
    assert all(expected.values())
    sync_reasoner(ontology.world, debug=0)
    assert mistakes(expected, members_of(ontology, expected)) == []


def test_the_judge_follows_the_hierarchy_and_names_each_fault():
    facts = "type\tx#a\tx#A\ntype\tx#b\tx#C\nsubclass\tx#A\tx#B\nequivalent\tx#C\tx#B\n"
    assert mistakes({"A": {"a"}, "B": {"a", "b"}, "C": {"a", "b"}}, members_in(facts)) == []
    assert mistakes({"A": {"b"}}, members_in(facts)) == ["A: 1 missing, such as b", "A: 1 false, such as a"]
