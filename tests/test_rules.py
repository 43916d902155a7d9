import math
import random
from fractions import Fraction
from itertools import product

import owlready2 as owl
import pytest
from generators import ALC, Generator, rule
from hypothesis import given, strategies
from support import closure, document, facts, inferences, ontology, run, short, values
from test_sync import kitchen, new_class

from owl_lite_reasoner import IncompleteError, InputError, Reasoner, sync_reasoner_pellet
from owl_lite_reasoner.model.datatypes.values import number_of, number_value, ordinal, read_value
from owl_lite_reasoner.model.vocabulary import XSD
from owl_lite_reasoner.rules import computed
from owl_lite_reasoner.rules.builtins import BUILT_INS
from owl_lite_reasoner.rules.data import Datum
from owl_lite_reasoner.rules.thresholds import passing


@given(strategies.integers(0, 2**32))
def test_rules_mean_what_all_their_ground_instances_mean(seed):
    generator, pick = Generator(seed, ALC | {"nominals", "inverses", "counting", "chains"}), random.Random(seed).choice
    axioms = generator.ontology(9)

    def atom():
        name = pick([*generator.classes, *generator.classes, *generator.roles, *generator.roles, ":=", ":!="])[1:]
        return name, *(pick("xy") for _ in range(1 if name.isupper() else 2))

    def statement(atom, binding):
        name, first, *rest = atom[0], *(binding[each] for each in atom[1:])
        holds = (
            f":{name}"
            if not rest
            else {"=": "One({})", "!=": "Not(One({}))"}.get(name, f"Value(:{name} {{}})").format(*rest)
        )
        return f"Some(owl:topObjectProperty And(One({first}) {holds}))"

    written, grounded = [], []
    for _ in range(2):
        body, head = [atom(), atom()], atom()
        written.append(rule(*(", ".join(" ?".join(each) for each in side) for side in (body, [head]))))
        for pair in product(generator.individuals, repeat=2):
            binding = dict(zip("xy", pair, strict=True))
            grounded.append(
                f"Sub(And({' '.join(statement(each, binding) for each in body)}) {statement(head, binding)})"
            )
    ours, expected = (inferences(axioms + extra, object_values=True) for extra in (written, grounded))
    assert ours.complete and closure(ours) == closure(expected)
    assert values(ours, ours.object_values or ()) == values(expected, expected.object_values or ())


def test_rules_and_axioms_feed_each_other():
    axioms = "Type(:A :a) Edge(:r :a :b) Edge(:r :b :c) SubRole(:s :t) Sub(Some(Inv(:t) owl:Thing) :A)"
    assert facts(axioms + rule("r ?x ?y, A ?x", "s ?x ?y")) == {"type a A", "type b A", "type c A"}


def test_a_case_split_fires_a_rule_and_an_unnamed_individual_does_not():
    assert facts("Type(Or(:A :B) :a)" + rule("A ?x", "C ?x") + rule("B ?x", "C ?x")) == {"type a C"}
    assert facts("Type(Some(:r :A) :a)" + rule("r ?x ?y, A ?y", "C ?x")) == set()


def test_different_names_are_not_different_individuals():
    axioms = "Edge(:r :a :c) Edge(:r :b :c)" + rule("r ?x ?z, r ?y ?z, != ?x ?y", "A ?x")
    assert facts(axioms) == set()
    assert facts(axioms + "DifferentIndividuals(:a :b)") == {"type a A", "type b A"}


@pytest.mark.parametrize(
    ("call", "results"),
    [
        ("divide ?v 7 2", ["3.5"]),
        ("divide ?v 7 0", []),
        ("divide ?v 200 3", ["66." + "6" * 33 + "7"]),
        (f"divide ?v 2 {3 * 10**40}", ["0." + "0" * 40 + "6" * 17 + "7"]),
        ('add ?v "1" 2', []),
        ('multiply ?v "0.1"^^xsd:decimal 30', ["3"]),
        ('mod ?v "-7"^^xsd:int 2', ["-1"]),
        ('round ?v "-2.5"^^xsd:decimal', ["-2"]),
        ('substring ?v "metadata" 4 3', ["ada"]),
        ('tokenize ?v "a-b--c" "-+"', ["a", "b", "c"]),
        ('replace ?v "abc" "(b)" "[$1]"', ["a[b]c"]),
        ('resolveURI ?v "../c" "http://example.org/a/b/"', ["http://example.org/a/c"]),
        ('date "2024-02-29"^^xsd:date ?v ?month ?day', ["2024"]),
        ('addYearMonthDurationToDate ?v "2024-01-31"^^xsd:date "P1M"^^xsd:yearMonthDuration', ["2024-02-29"]),
        ('subtractDates ?v "2024-03-01"^^xsd:date "2024-02-28"^^xsd:date', ["P2D"]),
        ('divide ?v "1"^^xsd:double 0', ["INF"]),
        ('floor ?v "-INF"^^xsd:float', ["-INF"]),
        ('divide ?v "1/3"^^owl:rational 2', ["1/6"]),
        (r'replace ?v "Émile" "\\p{Lu}" "<$0>"', ["<É>mile"]),
        ('lessThan ?w 2, equal ?w 1, stringConcat ?v "n" ?w', ["n1"]),
    ],
)
def test_built_in(call, results):
    result = inferences("Type(:A :a)" + rule(call + ", A ?x", "p ?x ?v"), data_values=True)
    assert result.complete and sorted(result.ontology.terms.iri(each[2]) for each in result.data_values) == results


@pytest.mark.parametrize(
    ("first", "second", "is_equal"),
    [
        ('"18"^^xsd:integer', '"18.0"^^xsd:float', True),
        ('"18"^^xsd:double', '"18"^^xsd:float', True),
        ('"0.1"^^xsd:decimal', '"0.1"^^xsd:float', True),
        ('"0.1"^^xsd:double', '"0.1"^^xsd:float', False),
        ('"0"^^xsd:double', '"-0"^^xsd:double', True),
        ('"NaN"^^xsd:double', '"NaN"^^xsd:double', False),
        ('"16777217"^^xsd:integer', '"16777216"^^xsd:integer', False),
        ('"1"^^xsd:integer', '"true"^^xsd:boolean', False),
        ('"2020-01-01T10:00:00Z"^^xsd:dateTime', '"2020-01-01T12:00:00+02:00"^^xsd:dateTime', True),
        ('"2020-01-01T10:00:00Z"^^xsd:dateTime', '"2020-01-01T10:00:00+02:00"^^xsd:dateTime', False),
        ('"P1Y"^^xsd:duration', '"P12M"^^xsd:yearMonthDuration', True),
    ],
)
def test_built_ins_compare_by_value_whichever_atom_gives_it(first, second, is_equal):
    for a, b in [(first, second), (second, first)]:
        axioms = [
            f"DataPropertyAssertion(:p :a {a}) DataPropertyAssertion(:o :a {b})",
            rule("p ?x ?v, o ?x ?w, equal ?v ?w", "A ?x"),
            rule("equal ?w ?v, o ?x ?w, p ?x ?v", "B ?x"),
            rule(f"p ?x ?v, equal ?v {b}", "C ?x"),
            rule("p ?x ?v, o ?x ?w, notEqual ?v ?w", "D ?x"),
        ]
        assert facts(axioms) == {f"type a {each}" for each in ("ABC" if is_equal else "D")}


@pytest.mark.parametrize(
    ("value", "call"),
    [
        ('"5"^^xsd:double', "add ?v 2 3"),
        ('"2020-01-01T12:00:00+02:00"^^xsd:dateTime', 'dateTime ?v 2020 1 1 10 0 0 "Z"'),
        ('"36"^^xsd:integer', 'dayTimeDuration "P1DT12H"^^xsd:dayTimeDuration 0 ?v 0 0'),
    ],
)
def test_a_computed_value_meets_an_equal_stated_one(value, call):
    assert facts(f"DataPropertyAssertion(:p :a {value})" + rule(f"{call}, p ?x ?v", "A ?x")) == {"type a A"}


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        ('matches ?v "a("', "ends too soon"),
        ('matches ?v "a" "g"', "no flag"),
        ('matches "a" ?v', "runs backwards"),
        ('replace ?w ?v "a*" "b"', "empty string"),
    ],
)
def test_a_rule_that_cannot_be_evaluated_is_reported(call, cause):
    result = inferences('DataPropertyAssertion(:p :a "[z-a]")' + rule(f"p ?x ?v, {call}", "A ?x"))
    assert not result.complete and "-> A(?x)" in result.omissions[0].axiom and cause in result.omissions[0].reason


def neighbourhood(lexical, datatype):
    """The value, and others of all types that lie on and beside the points at which a comparison with it can flip."""
    value = read_value(lexical, XSD + datatype, "")
    found = [read_value(text, XSD + name, "") for text, name in CONSTANTS + BEYOND_SETS]
    if (number := number_of(value)) is None:
        return found
    floats = [(space, ordinal(space, number) + step) for space in ("float", "double") for step in range(-2, 3)]
    floats = [each for each in floats if not math.isnan(number_of(each))]
    exact = {Fraction(each) for each in map(number_of, [value, *floats]) if math.isfinite(each)}
    exact |= {(a + b) / 2 for a in exact for b in exact}
    nudges = [0, *(sign * Fraction(1, 2**bits) for sign in (1, -1) for bits in (53, 54, 200))]
    return found + floats + [number_value(each * (1 + nudge)) for each in exact for nudge in nudges]


CONSTANTS = [
    ("18", "integer"), ("16777217", "integer"), ("0", "integer"), ("-0.1", "decimal"), ("0." + "0" * 60 + "1", "decimal"),
    ("1" + "0" * 40, "integer"), ("0.1", "double"), ("-1000", "double"), ("1e300", "double"), ("-0", "double"),
    ("0.1", "float"), ("-18", "float"), ("1.0000001", "float"), ("0", "float"), ("2020-01-01T10:00:00Z", "dateTime"),
    ("2020-01-01T12:00:00+02:00", "dateTime"), ("2020-01-01T10:00:00", "dateTime"), ("2020-01-02T00:00:00", "dateTime"),
    ("2020-01-02T00:00:00.5", "dateTime"), ("2019-12-31T20:00:00Z", "dateTime"), ("2020-01-01", "date"),
    ("2020-01-02+10:00", "date"), ("2020-01-02Z", "date"), ("23:00:00-05:00", "time"), ("04:00:00", "time"),
    ("2020", "gYear"), ("2021Z", "gYear"),
]  # fmt: skip
BEYOND_SETS = [
    ("NaN", "double"), ("INF", "float"), ("-INF", "double"), ("true", "boolean"), ("false", "boolean"), ("a", "string"),
    ("a", "anyURI"), ("b", "string"), ("61", "hexBinary"), ("P1D", "duration"),
]  # fmt: skip


@pytest.mark.parametrize("constant", CONSTANTS + BEYOND_SETS, ids=lambda each: " ".join(each)[-30:])
def test_a_comparison_with_a_constant_is_the_set_of_values_that_pass_it(constant):
    bound = Datum.of(read_value(constant[0], XSD + constant[1], ""))
    others = list(map(Datum.of, neighbourhood(*constant)))
    for name in ("equal", "notEqual", "lessThan", "lessThanOrEqual", "greaterThan", "greaterThanOrEqual"):
        for is_first in (False, True):
            if (passed := passing(name, tuple(bound), is_first)) is None:
                assert constant in BEYOND_SETS
                continue
            holds = BUILT_INS[name].solutions
            expected = [each for each in others if holds([bound, each] if is_first else [each, bound])]
            assert [each for each in others if each in passed] == expected, (name, is_first)


def some_p(low, high):
    bounds = f'xsd:minInclusive "{low}"^^xsd:integer xsd:maxInclusive "{high}"^^xsd:integer'
    return f"DataSomeValuesFrom(:p DatatypeRestriction(xsd:decimal {bounds}))"


def test_a_comparison_with_a_constant_judges_a_value_that_is_not_fixed():
    axioms = f"Type({some_p(20, 30)} :a) Type({some_p(10, 30)} :b) Type({some_p(0, 10)} :c)"
    axioms += rule("p ?x ?v, greaterThanOrEqual ?v 18", "A ?x") + rule("greaterThan 18 ?v, p ?x ?v", "B ?x")
    axioms += rule('p ?x ?v, greaterThan ?v 5, lessThan ?v "31"^^xsd:double', "C ?x")
    assert facts(axioms) == {"type a A", "type c B", "type a C", "type b C"}
    assert "type b D" in facts(axioms + "Sub(Or(:A :B) :D)")


def test_two_comparisons_of_one_variable_are_about_one_value():
    axioms = 'DataPropertyAssertion(:p :a "1"^^xsd:integer) DataPropertyAssertion(:p :a "9"^^xsd:integer)'
    assert facts(axioms + rule("p ?x ?v, greaterThan ?v 2, lessThan ?v 8", "A ?x")) == set()


@pytest.mark.parametrize("engine", [None, "tableau"])
@pytest.mark.parametrize(
    ("axioms", "is_complete"),
    [
        ("SubDataPropertyOf(:p :o) FunctionalDataProperty(:o)", False),  # both have p = 5, so they are equal
        ("SubDataPropertyOf(:p :o)", True),
        ("DataPropertyRange(:p xsd:byte) FunctionalDataProperty(:o)", True),
    ],
)
def test_a_key_is_reported_if_a_computed_value_may_fix_its_own(axioms, is_complete, engine):
    keyed = "HasKey(:A () (:p)) Type(:A :a) Type(:A :b) Sub(:A DataSomeValuesFrom(:p xsd:integer))"
    result = inferences(keyed + axioms + rule("A ?x, add ?v 2 3", "o ?x ?v"), engine)
    assert [" HasKey" in each.axiom for each in result.omissions] == [True] * (not is_complete)


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize(
    ("case", "property_", "query"),
    [
        ("Value(:r :b)", "r", "q(x, y) :- r(x, y)"),
        ("Value(:r :b)", "r", "q(x, y) :- r(x, z), s(z, y)"),
        ('DataHasValue(:o "1"^^xsd:integer)', "o", "q(x, v) :- o(x, v)"),
    ],
)
def test_a_value_is_not_denied_on_a_model_in_which_a_rule_was_not_applied(case, property_, query, order):
    cases = " ".join([case, "Some(Inv(:q) All(:q DataSomeValuesFrom(:p xsd:integer)))"][::order])
    axioms = f"Type(Or({cases}) :a) Edge(:s :b :c)" + rule("p ?x ?v, multiply ?w ?v 0, equal ?w 0", "r ?x :b, o ?x 1")
    with pytest.raises(IncompleteError, match="is not fixed"):
        Reasoner(ontology(axioms), strict=True).values("a", property_)
    reasoner = Reasoner(ontology(axioms), strict=True)
    for _ in range(2):
        with pytest.raises(IncompleteError, match="is not fixed"):
            reasoner.query(query)


@pytest.mark.parametrize("engine", [None, "tableau"])
@pytest.mark.parametrize("range_", ["xsd:boolean", "xsd:integer", "rdfs:Literal"])
def test_a_rule_that_only_needs_some_value_applies_to_one_with_no_name(range_, engine):
    axioms = f"Type(DataSomeValuesFrom(:p {range_}) :a) Type(DataAllValuesFrom(:p {range_}) :b)"
    assert facts(axioms + rule("p ?x ?v", "A ?x"), engine=engine) == {"type a A"}


def test_a_rule_that_computes_with_a_value_that_is_not_fixed_is_reported():
    result = inferences(f"Type({some_p(20, 30)} :a)" + rule("p ?x ?v, add ?w ?v 1, greaterThan ?w 18", "A ?x"))
    assert not result.complete and "is not fixed" in result.omissions[0].reason


def test_a_head_follows_if_it_holds_whether_two_individuals_differ_or_not():
    for edge, difference in product([":a :b", ":b :a"], ["?x ?y", "?y ?x"]):
        axioms = f"Type(:A :a) Edge(:r {edge})" + rule(f"r ?x ?y, != {difference}", "r ?y ?x")
        result = inferences(axioms, "tableau", object_values=True)
        assert values(result, result.object_values) == {"a r b", "b r a"}


def test_a_rule_about_an_anonymous_individual_is_reported():
    result = inferences("Type(:A _:x)" + rule("A _:x", "B :a"))
    assert "anonymous individual" in result.omissions[0].reason


def test_the_top_data_property_has_every_value_in_a_rule_too():
    axioms = 'DataPropertyAssertion(:o :a "x") Type(:A :b)' + rule("o ?x ?v, p ?y ?v", "B ?y")
    assert facts(axioms.replace(":p ", "owl:topDataProperty ")) == {"type a B", "type b A", "type b B"}


def test_an_unknown_built_in_skips_its_rule_and_names_both():
    result = inferences("Type(:A :a)" + rule("A ?x, frobnicate 1", "B ?x") + rule("A ?x", "C ?x"))
    assert short(result.facts()) == {"type a A", "type a C"}
    assert "-> B(?x)" in result.omissions[0].axiom and "frobnicate" in result.omissions[0].reason


@pytest.mark.parametrize(
    ("step", "link", "limit"),
    [
        ("add ?w ?v 1", "", "rounds"),
        ("add ?w ?v 1", "SubDataPropertyOf(:o :p)", "rounds"),
        ("multiply ?w ?v ?v", "", "characters"),
    ],
)
def test_an_endless_rule_is_stopped(step, link, limit, monkeypatch):
    monkeypatch.setattr(computed, "MAX_ROUNDS", 500)
    axioms = (
        'DataPropertyAssertion(:p :a "2"^^xsd:integer)'
        + link
        + rule(f"p ?x ?v, {step}", f"{'o' if link else 'p'} ?x ?w")
    )
    with pytest.raises(InputError, match=f"limit of [\\d,]+ {limit}"):
        inferences(axioms)


def test_rules_from_owlready2_compute_python_values():
    onto = kitchen()
    price, doubled = (new_class(onto, name, owl.DataProperty, owl.FunctionalProperty) for name in ("price", "doubled"))
    onto.penne.price, onto.sauce.price = 2.5, 2
    with onto:
        owl.Imp().set_as_rule("multiply(?d, ?p, 2), price(?x, ?p) -> doubled(?x, ?d)")
    sync_reasoner_pellet(onto.world, infer_data_property_values=True, debug=0)
    assert [repr(doubled[each][0]) for each in (onto.penne, onto.sauce)] == ["5.0", "4"] and price[onto.penne] == [2.5]


def test_classify_prints_values(tmp_path, capsys):
    (path := tmp_path / "a.ofn").write_text(document("Edge(:r :a :b)" + rule("r ?x ?y", "= ?x ?y, p ?x 1")))
    out = run(capsys, "classify", path, "--format", "facts", "--property-values", "--data-values")[1]
    lines = out.replace("http://example.org/test#", "").replace("\t", " ").splitlines()
    assert {"same a b", "value b r a", 'data b p "1"^^<http://www.w3.org/2001/XMLSchema#integer>'} <= set(lines)
