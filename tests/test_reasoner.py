from itertools import combinations

import owlready2 as owl
import pytest
from generators import SROIQD, Generator
from hypothesis import given, strategies
from support import ONTOLOGIES, document, ontology, run
from test_sync import kitchen, new_class

from owl_lite_reasoner import IncompleteError, IncompleteWarning, InconsistentOntologyError, InputError, Reasoner

FAMILY = "http://example.org/family#"


def names(answer):
    return {each.rpartition("#")[2] for each in answer}


@pytest.mark.parametrize("engine", [None, "tableau"])
def test_family(engine):
    reasoner = Reasoner(ONTOLOGIES / "family.ofn", engine=engine)
    types = {name: names(reasoner.types(FAMILY + name, direct=True)) for name in ["mary", "peter", "kim", "robin"]}
    assert types == {"mary": {"Mother"}, "peter": {"Father"}, "kim": {"Parent"}, "robin": {"Person"}}
    assert names(reasoner.superclasses(FAMILY + "Mother")) == {"Woman", "Parent", "Person", "Female"}
    assert names(reasoner.subclasses(FAMILY + "Person", direct=True)) == {"Woman", "Man", "Parent"}
    assert names(reasoner.instances(FAMILY + "Parent")) == {"mary", "peter", "kim"}
    assert names(reasoner.instances(FAMILY + "Parent", direct=True)) == {"kim"}
    assert len(reasoner.values(FAMILY + "kim", "http://www.w3.org/2002/07/owl#topObjectProperty")) == 4
    assert reasoner.is_consistent() and reasoner.is_subclass(FAMILY + "Father", FAMILY + "Man")
    assert not reasoner.is_instance(FAMILY + "kim", FAMILY + "Man")
    with pytest.raises(InputError, match=r"did you mean <.*#Mother>"):
        reasoner.subclasses(FAMILY + "Mothr")


def test_owlready2_constructs_in_and_entities_out():
    onto = kitchen()
    reasoner, has = Reasoner(onto.world), onto.has_ingredient
    assert reasoner.subclasses(has.some(onto.Spicy), direct=True) == {onto.Sauce, onto.SpicyDish}
    assert reasoner.equivalent_classes(has.some(onto.Spicy) & onto.Dish) == {onto.SpicyDish}
    assert reasoner.superclasses(onto.Arrabbiata | onto.SpicyDish) == {onto.Dish}
    assert reasoner.instances(owl.Inverse(has).some(onto.Dish)) == {onto.sauce, onto.garlic}
    assert reasoner.values(onto.penne, has) == {onto.sauce, onto.garlic}
    assert reasoner.values(onto.sauce, owl.Inverse(has)) == {onto.penne}
    assert not reasoner.is_satisfiable(onto.Sauce & has.only(owl.Not(onto.Spicy)))
    assert reasoner.is_equivalent(owl.Not(has.only(onto.Dish)), has.some(owl.Not(onto.Dish)))

    grams, amount = new_class(onto, "grams", owl.DataProperty), new_class(onto, "amount", owl.DataProperty)
    grams.is_a.append(amount)
    onto.garlic.grams = [7]
    assert reasoner.is_instance(onto.garlic, amount.some(owl.ConstrainedDatatype(int, max_exclusive=8)))
    assert reasoner.values(onto.garlic, amount) == {7} and reasoner.superproperties(grams) == {amount}


def test_incomplete_answers_say_so():
    reasoner = Reasoner(ontology("TransitiveObjectProperty(:r) Sub(:A And(:B Max(1 :r)))"))
    a, b = (f"http://example.org/test#{name}" for name in "AB")
    assert reasoner.is_subclass(a, b)
    with pytest.raises(IncompleteError, match="r max 1"):
        reasoner.is_subclass(b, a)
    with pytest.warns(IncompleteWarning) as caught:
        answer = reasoner.superclasses(a)
    assert answer == {b} and not answer.complete and caught[0].filename == __file__


def test_an_inconsistent_ontology_has_no_hierarchy():
    reasoner = Reasoner(ontology("Type(And(:A Not(:A)) :a)"))
    assert not reasoner.is_consistent() and not reasoner.classify().consistent
    with pytest.raises(InconsistentOntologyError):
        reasoner.instances("http://example.org/test#A")


@given(strategies.integers(0, 2**32))
def test_each_axiom_is_entailed_and_an_entailed_one_changes_nothing(seed):
    generator = Generator(seed, SROIQD)
    axioms, other = generator.ontology(8), generator.axiom()
    reasoner = Reasoner(ontology(axioms), timeout=60)
    # With its own names changed, so that the axioms are not merely recognised.
    renamed = [each.replace(":A", ":A2").replace(":r", ":r2") for each in axioms]
    synonyms = ["Eq(:A :A2) EquivalentObjectProperties(:r :r2)"]
    assert Reasoner(ontology(axioms + synonyms), timeout=60).entails(ontology(renamed))
    if reasoner.entails(ontology([other])):
        assert Reasoner(ontology([*axioms, other])).classify().facts() == reasoner.classify().facts()


@pytest.mark.parametrize(
    ("premise", "entailed", "not_entailed"),
    [
        ("TransitiveObjectProperty(:s) InverseObjectProperties(:r :s)", "TransitiveObjectProperty(:r)", "SubRole(:r :s)"),
        ("Sub(owl:Thing Self(:r)) SubRole(:r :s)", "ReflexiveObjectProperty(:s)", "SymmetricObjectProperty(:s)"),
        ("AsymmetricObjectProperty(:r)", "IrreflexiveObjectProperty(:r)", "FunctionalObjectProperty(:r)"),
        ("ObjectPropertyRange(:r :A) ObjectPropertyRange(:s Not(:A))", "DisjointObjectProperties(:r :s)", "AsymmetricObjectProperty(:r)"),
        ("DataPropertyRange(:p xsd:int) DataPropertyRange(:q xsd:string)", "DisjointDataProperties(:p :q)", "SubDataPropertyOf(:p :q)"),
        (
            'DataPropertyRange(:p DataOneOf("x")) DataPropertyDomain(:p DataHasValue(:q "x"))',
            "SubDataPropertyOf(:p :q)", "EquivalentDataProperties(:p :q)",
        ),
        ("InverseFunctionalObjectProperty(:r)", "HasKey(:A (:r) ())", "HasKey(:A (:s) ())"),
        ("HasKey(:A () (:p)) SubDataPropertyOf(:q :p) Sub(:B :A)", "HasKey(:B () (:q))", "HasKey(owl:Thing () (:p))"),
        ('HasKey(:A () (:p)) Sub(:B :A) Sub(:C DataHasValue(:p "x"))', "HasKey(:B () (:p))", "HasKey(:C () (:p))"),
        ("Type(Some(:r Some(:s :A)) :a)", "Edge(:r :a _:x) Edge(:s _:x _:y) Type(:A _:y)", "Edge(:r :a _:x) Type(:A _:x)"),
        ("Type(:A :a) Type(Not(:A) :b)", "DifferentIndividuals(:a :b)", "SameIndividual(:a :b)"),
        ("DatatypeDefinition(:d xsd:byte)", "DatatypeDefinition(:d DataIntersectionOf(xsd:byte xsd:int))", "DatatypeDefinition(:d xsd:int)"),
    ],
)  # fmt: skip
def test_entailment(premise, entailed, not_entailed):
    reasoner = Reasoner(ontology(premise))
    assert reasoner.entails(ontology(entailed)) and not reasoner.entails(ontology(not_entailed))


def test_a_key_that_may_follow_from_a_split_over_values_is_not_denied():
    premise = """DataPropertyRange(:p xsd:boolean)
        Sub(And(:A DataHasValue(:p "true"^^xsd:boolean)) One(:t)) Sub(And(:A DataHasValue(:p "false"^^xsd:boolean)) One(:f))"""
    with pytest.raises(IncompleteError, match="A HasKey p"):
        Reasoner(ontology(premise)).entails(ontology("HasKey(:A () (:p))"))


def pigeonholes(holes):
    """An unsatisfiable class that takes exponentially long to refute."""
    pigeons = range(holes + 1)
    axioms = [f"Sub(:Hard Or({' '.join(f':P{p}H{h}' for h in range(holes))}))" for p in pigeons]
    return axioms + [f"DisjointClasses(:P{a}H{h} :P{b}H{h})" for a, b in combinations(pigeons, 2) for h in range(holes)]


def test_a_time_out_prints_what_is_known(tmp_path, capsys):
    (path := tmp_path / "hard.ofn").write_text(document([*pigeonholes(16), "Sub(:A Some(:r :B)) Sub(Some(:r :B) :C)"]))
    status, out, error = run(capsys, "classify", path, "--format", "facts", "--timeout", 2)
    assert status == 3 and "#A\t" in out and "out of time" in error
    assert "while testing classes" in error and error.count("\n  Hard SubClassOf P") == 3
    with pytest.raises(TimeoutError):
        Reasoner(path, timeout=0.1).classify()


@pytest.mark.parametrize(
    "ask", [Reasoner.classify, Reasoner.is_consistent, lambda each: each.entails("A SubClassOf B")]
)
def test_a_time_out_names_the_stage_and_the_axioms_behind_the_search(ask):
    easy = [f"Sub(:E{at} Or(:F{at} :G{at})) Type(:E{at} :a)" for at in range(20)]
    reasoner = Reasoner(ontology([*easy, *pigeonholes(16), "Type(:Hard :b) Sub(:B :A)"]), timeout=1.5)
    with pytest.raises(TimeoutError, match=r"within 1.5 s, while building a model.*most of the search") as error:
        ask(reasoner)
    assert {line.split()[0] for line in str(error.value).splitlines()[1:]} == {"Hard"}


def test_running_out_of_memory_is_a_clear_error(capsys, monkeypatch):
    def exhausted(*_):
        raise MemoryError

    monkeypatch.setattr("owl_lite_reasoner.knowledge.engines.Engines.settle", exhausted)
    assert run(capsys, "classify", ONTOLOGIES / "family.ofn") == (3, "", "owl-lite: stopped: out of memory\n")


def test_check_and_entails_commands(tmp_path, capsys):
    family = ONTOLOGIES / "family.ofn"
    assert run(capsys, "check", family, "--only", "consistency")[:2] == (0, "consistent\n")
    for triple, expected in [
        ("kim> a <{}Parent>", (0, "entailed\n")),
        ("kim> <{}hasChild> <urn:x>", (1, "not entailed\n")),
    ]:
        (path := tmp_path / "conclusion.ttl").write_text(f"<{FAMILY}{triple.format(FAMILY)} .")
        assert run(capsys, "entails", family, path)[:2] == expected
