"""Questions about expressions, against a fresh knowledge base in which the expression has a name."""

import gc

import pytest
from generators import ALC, EL, HORN, SROIQD, Cases, Generator, Measurements, Population
from hypothesis import assume, given, settings, strategies
from support import EX, ontology

from owl_lite_reasoner import Reasoner
from owl_lite_reasoner.budget import Budget
from owl_lite_reasoner.knowledge import base
from owl_lite_reasoner.knowledge.base import Task
from owl_lite_reasoner.knowledge.entailment import entails
from owl_lite_reasoner.knowledge.questions import places
from owl_lite_reasoner.knowledge.questions.verdicts import follow
from owl_lite_reasoner.knowledge.schema import Schema
from owl_lite_reasoner.model.manchester import render

LOGICS = [EL, EL | {"data", "facets"}, HORN, HORN - {"nominals"} | {"data", "facets"}, ALC, SROIQD - {"nominals", "top", "keys"}, SROIQD | {"rules"}]  # fmt: skip
seeds = strategies.integers(0, 2**32)
fewer = settings(max_examples=settings().max_examples // 4)  # each asks dozens of questions


def drawn(seed):
    """A consistent ontology, and a generator of expressions over its names."""
    sort = [Generator, Generator, Generator, Population, Population, Cases, Measurements][seed % 7]
    generator = sort(seed, LOGICS[seed // 7 % len(LOGICS)])
    axioms = generator.ontology(12) if sort is Generator else generator.ontology(8, 16)
    reasoner = Reasoner(ontology(axioms), timeout=1)
    try:
        assume(reasoner.classify().consistent)
    except (TimeoutError, UserWarning):
        assume(False)
    if seed % 3:
        generator.features |= {"boolean", "universals", "inverses", "counting", "nominals"}
    return axioms, generator


def manchester(expression):
    loaded = ontology(f"Sub({expression} :Q)")
    return render(loaded.terms, loaded.terms[loaded.axioms[0]][1], lambda iri: f"<{iri}>")


def names(answer):
    return {each.removeprefix(EX) for each in answer} - {"Q"}


def answers(reasoner, class_):
    found = {"equivalent": names(reasoner.equivalent_classes(class_)), "satisfiable": reasoner.is_satisfiable(class_)}
    for method in (reasoner.subclasses, reasoner.superclasses, reasoner.instances):
        found |= {(method.__name__, direct): names(method(class_, direct=direct)) for direct in (False, True)}
    return found


@pytest.mark.filterwarnings("error")
@fewer
@given(seeds)
def test_an_expression_is_placed_as_if_it_had_a_name(seed):
    axioms, generator = drawn(seed)
    loaded = ontology(axioms)
    reasoner = Reasoner(loaded, timeout=60, engine="tableau" if seed % 11 == 0 else None)
    unclassified = Reasoner(ontology(axioms), timeout=60)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(places, "FEW_ASSERTIONS", seed % 2 * 400)
        for _ in range(3):
            expression = generator.concept(generator.random.randint(1, 3))
            if " " not in (text := manchester(expression)) and "{" not in text:
                continue
            wanted = answers(Reasoner(ontology([*axioms, f"Eq(:Q {expression})"]), timeout=60), "Q")
            assert answers(reasoner, text) == wanted, text
            individual, class_ = (
                generator.random.choice(each)[1:] for each in (generator.individuals, generator.classes)
            )
            for each in (reasoner, unclassified):
                assert each.is_instance(individual, text) == (individual in wanted["instances", False])
                assert each.is_subclass(class_, text) == (class_ in wanted["subclasses", False] | wanted["equivalent"])
                assert each.is_subclass(text, class_) == (
                    class_ in wanted["superclasses", False] | wanted["equivalent"]
                )


@pytest.mark.filterwarnings("error")
@fewer
@given(seeds)
def test_a_part_entails_what_the_whole_does(seed):
    axioms, generator = drawn(seed)
    reasoner, whole = Reasoner(ontology(axioms), timeout=60), Task.on(ontology(axioms), Budget(60))
    if seed % 2:
        reasoner.classify()
    for _ in range(4):
        conclusion = ontology([generator.axiom()])
        wanted = entails(whole, conclusion.moved_to(whole.ontology.terms))
        found = follow(reasoner._task(), conclusion.terms, conclusion.axioms)
        assert found.holds == wanted.holds or found.omissions or wanted.omissions
        assert not found.omissions or wanted.omissions


@pytest.mark.filterwarnings("error")
@fewer
@given(seeds)
def test_domains_ranges_disjointness_difference_and_inverses_are_what_is_entailed(seed):
    axioms, generator = drawn(seed - seed % 7)
    reasoner, whole = Reasoner(ontology(axioms), timeout=60), Task.on(ontology(axioms), Budget(60))
    class_, role, individual = map(generator.random.choice, (generator.classes, generator.roles, generator.individuals))
    for method, subject, form, candidates in [
        (reasoner.domains, role, "ObjectPropertyDomain({} {})", generator.classes),
        (reasoner.ranges, role, "ObjectPropertyRange({} {})", generator.classes),
        (reasoner.disjoint_classes, class_, "Sub({} Not({}))", generator.classes),
        (reasoner.different_individuals, individual, "Type(Not(One({})) {})", generator.individuals),
        (reasoner.inverse_properties, role, "InverseObjectProperties({} {})", generator.roles),
    ]:
        conclusions = {each[1:]: ontology(form.format(subject, each)) for each in candidates}
        wanted = {
            name for name, each in conclusions.items() if entails(whole, each.moved_to(whole.ontology.terms)).holds
        }
        assert names(method(subject[1:])) == wanted, form


def test_the_nearest_domains_ranges_and_disjoint_classes():
    reasoner = Reasoner(
        ontology("""Sub(:Cat :Pet) Sub(:Pet :Animal) Sub(:Oak :Plant) DisjointClasses(:Animal :Plant)
        Eq(:Owner Some(:owns owl:Thing)) Sub(:Owner :Person) ObjectPropertyRange(:owns :Pet)
        InverseObjectProperties(:owns :ownedBy) SymmetricObjectProperty(:knows) DataPropertyDomain(:age :Pet)""")
    )
    assert names(reasoner.domains("owns")) == {"Owner", "Person"} and names(reasoner.domains("owns", direct=True)) == {
        "Owner"
    }
    assert names(reasoner.ranges("owns", direct=True)) == names(reasoner.domains("age", direct=True)) == {"Pet"}
    assert names(reasoner.domains("inverse owns")) == {"Pet", "Animal"}
    assert names(reasoner.disjoint_classes("Oak", direct=True)) == {"Animal"}
    assert names(reasoner.disjoint_classes("ownedBy some Person")) == {"Plant", "Oak"}
    assert names(reasoner.inverse_properties("knows")) == {"knows"}
    assert names(reasoner.inverse_properties("inverse owns")) == {"owns"}
    for method in (reasoner.ranges, reasoner.inverse_properties):
        with pytest.raises(TypeError, match="age"):
            method("age")


def molecules(size):
    """Each has three atoms in a row, and the charges repeat."""
    axioms = ["""Sub(:Carbon :Atom) Sub(:Oxygen :Atom) DisjointClasses(:Atom :Molecule) ObjectPropertyDomain(:has :Molecule)
        ObjectPropertyRange(:has :Atom) DataPropertyRange(:charge xsd:integer) Eq(:Oxide Some(:has :Oxygen))"""]  # fmt: skip
    for n in range(3 * size):
        axioms += [f"Edge(:has :m{n // 3} :a{n}) Type(:{'Carbon' if n % 4 else 'Oxygen'} :a{n})"]
        axioms += [f'DataPropertyAssertion(:charge :a{n} "{n % 50}"^^xsd:integer)']
    return ontology(axioms)


def test_a_question_reasons_about_few_of_many_individuals(monkeypatch):
    reasoner, sizes = Reasoner(molecules(400)), []
    reasoner.classify()
    monkeypatch.setattr(base, "Schema", lambda part, *rest: sizes.append(len(part.axioms)) or Schema(part, *rest))
    atoms, with_oxygen = {f"a{n}" for n in range(1200)}, {f"m{n // 3}" for n in range(0, 1200, 4)}
    charged = {f"m{n // 3}" for n in range(1200) if n % 4 and n % 50 < 5}
    assert names(reasoner.instances("has some (Carbon and charge some integer[< 5])")) == charged
    assert names(reasoner.instances("inverse has value m7")) == {"a21", "a22", "a23"} and not sizes
    assert names(reasoner.instances("has only Carbon")) == names(reasoner.instances("has max 1")) == atoms
    assert names(reasoner.instances("Oxide or not Molecule")) == atoms | with_oxygen
    assert not reasoner.instances("has min 2 Carbon") and not reasoner.instances("charge max 1 integer[< 5] and Atom")
    assert names(reasoner.superclasses("has value a4")) == {"Molecule", "Oxide"}
    assert not reasoner.is_instance("m1", "has only Carbon")
    assert 0 < max(sizes) < 100
    by_cases = reasoner.instances("(Carbon and charge some integer[> 15]) or (Oxygen and not Carbon)")
    assert names(by_cases) == {f"a{n}" for n in range(1200) if n % 50 > 15}


def test_functional_properties_do_not_spoil_that(monkeypatch):
    axioms = ["FunctionalObjectProperty(:in) FunctionalDataProperty(:heat) ObjectPropertyDomain(:in :Robot)"]
    axioms += [f'DataPropertyAssertion(:heat :room{n} "{n % 4}"^^xsd:integer) Type(:Room :room{n})' for n in range(400)]
    axioms += [f"Edge(:in :robot{n} :room{n % 400})" for n in range(800)]
    reasoner, sizes = Reasoner(ontology(axioms)), []
    reasoner.classify()
    monkeypatch.setattr(base, "Schema", lambda part, *rest: sizes.append(len(part.axioms)) or Schema(part, *rest))
    assert names(reasoner.instances("heat only integer[< 1]")) == {f"room{n}" for n in range(0, 400, 4)}
    assert names(reasoner.instances("in only (heat value 1)")) == {f"robot{n}" for n in range(1, 800, 4)}
    assert 0 < max(sizes) < 100


def test_questions_leave_no_trace():
    reasoner = Reasoner(loaded := molecules(10))

    def ask(numbers):
        for n in numbers:
            expression = f"has {'some' if n % 2 else 'only'} (charge some integer[< {n}])"
            answers(reasoner, expression)
            reasoner.entails(f"m1 Type {expression}")
        gc.collect()
        return len(loaded.terms), len(gc.get_objects())

    (terms, objects), (more_terms, more_objects) = ask(range(50, 60)), ask(range(60, 100))
    assert more_terms == terms and more_objects < objects + 40


@pytest.mark.parametrize("error", [TimeoutError, KeyboardInterrupt])
def test_an_interrupted_question_leaves_the_next_one_right(error, monkeypatch):
    expression, left = "has some Oxygen or not Molecule", [0]
    wanted = answers(Reasoner(molecules(5)), expression)

    def poll(_):
        left[0] -= 1
        if not left[0]:
            raise error

    monkeypatch.setattr(Budget, "poll", poll)
    monkeypatch.setattr(places, "FEW_ASSERTIONS", 0)
    interruptions = 0
    for polls in range(1, 200, 7):
        reasoner, left[0] = Reasoner(molecules(5)), polls
        try:
            assert answers(reasoner, expression) == wanted
        except error:
            interruptions += 1
        left[0] = -1
        assert answers(reasoner, expression) == wanted
    assert interruptions > 20


@pytest.mark.parametrize("engine", [None, "tableau"])
def test_an_inverse_leads_back_to_one_parent_of_a_shared_successor(engine):
    axioms = "Sub(:A Some(:r :F)) Sub(:B :A) Sub(:C :A) Type(:B :b) Type(:C :c) Sub(:D Value(:s :c)) Type(:D :d)"
    reasoner = Reasoner(ontology(axioms), engine=engine)
    assert names(reasoner.instances("r some (inverse r some B)")) == {"b"}
    assert names(reasoner.subclasses("r some (F and inverse r some B)")) == {"B"}
    assert names(reasoner.subclasses("s some (inverse s some D)")) == {"D"}
    assert names(reasoner.instances("inverse s some D")) == {"c"}
