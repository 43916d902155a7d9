"""Facets, rules and queries read a regular expression alike."""

import pytest
from support import EX, facts, inferences, ontology
from test_rules import rule

from owl_lite_reasoner import InputError, Reasoner
from owl_lite_reasoner.model.datatypes import matching
from owl_lite_reasoner.model.datatypes.patterns import PatternError


def quoted(text):
    return '"' + text.replace("\\", "\\\\") + '"'


def restriction(pattern):
    return f" Sub(DataSomeValuesFrom(:p DatatypeRestriction(xsd:string xsd:pattern {quoted(pattern)})) :Facet)"


@pytest.mark.parametrize(
    ("pattern", "hit", "miss"),
    [
        (r"\p{Lu}\p{Ll}+", "Émile", "émile"),
        (r"\P{IsGreek}\p{IsGreek}", "aλ", "λλ"),
        (r"[a-z-[aeiou]]+", "xyz", "xaz"),
        (r"\i\c*", "_a-1", "1a"),
        (r"\w+", "a+b", "a_b"),
        (r"\d{2,3}", "१२", "1234"),
        (r"a\Sb", "a\N{NO-BREAK SPACE}b", "a\tb"),
        (r"[\p{Lu}\-]|ab", "-", "a"),
    ],
)
def test_a_facet_a_rule_and_a_query_agree(pattern, hit, miss):
    whole = quoted(f"^({pattern})$")
    data = f'DataPropertyAssertion(:p :hit "{hit}") DataPropertyAssertion(:p :miss "{miss}")'
    assert facts(data + restriction(pattern) + rule(f"p ?x ?v, matches ?v {whole}", "Rule ?x")) == {
        "type hit Facet",
        "type hit Rule",
    }
    reasoner = Reasoner(ontology(data + f"DataPropertyAssertion(:o :holder {whole})"))
    for given in (whole, "?pattern"):
        query = f"PREFIX : <{EX}> SELECT ?x {{ ?x :p ?v . :holder :o ?pattern FILTER(REGEX(?v, {given})) }}"
        assert list(reasoner.query(query)) == [(EX + "hit",)]


@pytest.mark.parametrize(
    ("text", "pattern", "flags", "expected"),
    [
        ("a\n", "a$", "", False),
        ("a\nb", "^b", "", False),
        ("a\nb", "a$\n^b", "m", True),
        ("a\rb", "a.b", "", False),
        ("a\nb", "a.b", "s", True),
        ("ÉA", "é[a-c]", "i", True),
        ("a", r"\p{Lu}", "i", False),
        ("a b", "a [ ] b", "x", True),
        ("abc", "A.C", "qi", False),
        ("a.c", "A.C", "qi", True),
        ("abAB", r"^(ab)\1$", "i", True),
        ("b", r"^(a)?\1b$", "", True),
    ],
)
def test_xpaths_anchors_flags_and_back_references(text, pattern, flags, expected):
    assert matching.matches(text, pattern, flags) == expected


def test_replace_and_tokenize():
    assert matching.replace("abracadabra", "a(.*?)a", r"$1\$$10") == "br$br0cd$d0bra"
    assert matching.tokenize(" a, b", r"(,)?\s") == ["", "a", "b"]
    assert matching.tokenize("", ",") == []
    with pytest.raises(PatternError, match="needs a backslash"):
        matching.replace("a", "a", "$")


@pytest.mark.parametrize("pattern", ["[a", "a**", "(?=a)", r"\ba", r"\p{Foo}", "a{2,1}", r"\1"])
def test_a_malformed_pattern_is_reported_everywhere(pattern):
    data = f'DataPropertyAssertion(:p :a "a") DataPropertyAssertion(:o :a {quoted(pattern)})'
    for use in (restriction(pattern), rule(f"p ?x ?v, matches ?v {quoted(pattern)}", "A ?x")):
        assert "cannot be used" in inferences(data + use).omissions[0].reason
    for given in (quoted(pattern), "?pattern"):
        query = f"PREFIX : <{EX}> ASK {{ ?x :p ?v ; :o ?pattern FILTER(REGEX(?v, {given})) }}"
        with pytest.raises(InputError, match="cannot be used"):
            Reasoner(ontology(data)).query(query)


def test_endless_backtracking_is_reported(monkeypatch):
    monkeypatch.setattr(matching, "MAX_SECONDS", 0.01)
    with pytest.raises(PatternError, match="takes more than"):
        matching.matches("a" * 60 + "!", r"^(a|aa)+\1$")
