import pytest
from hypothesis import given, strategies
from support import ontology

from owl_lite_reasoner import InputError, Reasoner, subsumes

NAMES, ROLES = "ABC", "rs"
DECLARATIONS = [f"Declaration(Class(:{name}))" for name in NAMES] + [
    f"Declaration(ObjectProperty(:{r}))" for r in ROLES
]


def descriptions(quantifier, *leaves):
    def grow(parts):
        restrictions = strategies.builds(f"({{}} {quantifier} {{}})".format, strategies.sampled_from(ROLES), parts)
        return restrictions | strategies.builds("({} and {})".format, parts, parts)

    return strategies.recursive(strategies.sampled_from([*NAMES, "Thing", *leaves]), grow, max_leaves=6)


def pairs(*arguments):
    return strategies.tuples(*[descriptions(*arguments)] * 3)


@given(pairs("some") | pairs("only") | pairs("only", "(r some Thing)", "(s some Thing)"))
def test_the_algorithms_agree_with_the_tableau(three):
    tableau = Reasoner(ontology(DECLARATIONS), engine="tableau")
    a, b, c = three
    for general, specific in [(a, b), (f"{a} and {c}", f"{c} and {b} and {a}"), (a, f"{b} and {c}")]:
        assert subsumes(general, specific).holds == tableau.is_subclass(specific, general)


def test_fl0_compares_languages_and_names_the_missing_word():
    specific = "r only ((s only B) and (s only (r only A))) and r only (A and B)"
    general = "r only (A and s only (B and r only A))"
    assert subsumes(general, specific) == (True, "FL0", None)
    assert subsumes(specific, general) == (False, "FL0", ("r", "B"))


def test_definitions_are_not_unfolded():
    definitions = ["A EquivalentTo (r only B) and (r only C)", "B EquivalentTo r only C", "C EquivalentTo s only P"]
    assert subsumes("B", "A", definitions) and not subsumes("A", "B", definitions)
    doubling = [f"{x}{n} EquivalentTo (r only {x}{n + 1}) and (s only {x}{n + 1})" for x in "AB" for n in range(60)]
    assert subsumes("A0", "B0", [*doubling, "B60 EquivalentTo A60 and P"])


def test_el_gives_the_homomorphism():
    verdict = subsumes("r some A", "B and r some (A and C)")
    assert verdict.holds and verdict.logic == "EL" and ("A", "A and C") in verdict.witness


def test_other_logics_are_refused():
    with pytest.raises(InputError, match="no structural algorithm"):
        subsumes("A or B", "A")
