"""Repairs, against trying every set of axioms with the tableau."""

import json
from itertools import combinations

import pytest
from generators import ALC, EL, SROIQD, Generator
from hypothesis import assume, given, settings, strategies
from support import EX, closure, document, ontology, run

from owl_lite_reasoner import IncompleteWarning, Reasoner
from owl_lite_reasoner.budget import Budget
from owl_lite_reasoner.diagnosis.repair import ranking
from owl_lite_reasoner.diagnosis.repair.hitting import hitting_sets
from owl_lite_reasoner.diagnosis.repair.losses import lost
from owl_lite_reasoner.diagnosis.repair.search import Draft, Search
from owl_lite_reasoner.knowledge.base import Task
from owl_lite_reasoner.knowledge.entailment import entailment
from owl_lite_reasoner.knowledge.inference import classified
from owl_lite_reasoner.model.manchester import short_name

seeds = strategies.integers(0, 2**32)
fewer = settings(max_examples=settings().max_examples // 3)  # each tries dozens of sets
PENGUIN = """Sub(:Penguin :Bird) Sub(:Sparrow :Bird) Sub(:Bird And(:Animal :Flyer)) Sub(:Penguin :Swimmer)
DisjointClasses(:Flyer :Swimmer :Plant) Type(:Sparrow :jack)"""


def subsets(items):
    return (frozenset(each) for size in range(len(items) + 1) for each in combinations(sorted(items), size))


@given(strategies.lists(strategies.frozensets(strategies.integers(0, 8), min_size=1, max_size=4), max_size=6))
def test_every_minimal_hitting_set_comes_once_and_the_cheapest_first(conflicts):
    hitting = [each for each in subsets(set().union(*conflicts)) if all(each & conflict for conflict in conflicts)]
    minimal = [each for each in hitting if not any(other < each for other in hitting)]
    found = list(hitting_sets(conflicts, lambda axiom: 1 + axiom % 3, lambda axiom: axiom % 2, Budget()))
    costs = [sum(1 + axiom % 3 for axiom in each) for each in found]
    assert sorted(map(sorted, found)) == sorted(map(sorted, minimal)) and costs == sorted(costs)


def having(source, axioms):
    changed = source.with_axioms(sorted(axioms))
    changed.signature = source.signature
    return Task.on(changed, Budget(60), "tableau")


def has_fault(source, axioms, conclusion):
    if conclusion:
        return entailment(having(source, axioms), conclusion).holds
    found = closure(classified(having(source, axioms)))
    return found is None or any(above == {"Nothing"} for name, above in found.items() if name != "Nothing")


def broken(seed):
    generator = Generator(seed, [EL, ALC, SROIQD - {"keys"}][seed % 3])
    mistakes = [
        "DisjointClasses(%AA%)",
        "Sub(%A% And(%A% %A%))",
        "Sub(%A% %A%)",
        "Eq(%A% And(%A% %C%))",
        "Type(%A% %I%)",
    ]
    source = ontology(generator.ontology(5) + [generator.fill(each, 1) for each in mistakes])
    asked = ontology(generator.fill("Sub(%A% %A%)", 0)).moved_to(source.terms).axioms if seed % 4 == 0 else None
    assume(has_fault(source, source.axioms, asked) and not has_fault(source, [], asked))
    return source, asked


@fewer
@given(seeds)
def test_repairs_work_are_minimal_and_are_the_smallest(seed):
    source, asked = broken(seed)
    stated = set(source.axioms)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(ranking, "_FEW_FAULTS", 1 + seed % 2 * 40)
        found = ranking.repairs(Task.on(source, Budget(60)), asked, 3)
    removed = [frozenset(change.axiom for change in each) for each in found.changes]
    assert removed and len(set(removed)) == len(removed) and not found.timed_out
    for axioms, changes in zip(removed, found.changes, strict=True):
        kept = [axiom for each in changes for axiom in each.kept]
        assert axioms <= stated and not has_fault(source, (stated - axioms).union(kept), asked)
        assert all(has_fault(source, stated - axioms | {axiom}, asked) for axiom in axioms)
        for axiom, dropped, rest in changes:
            assert entailment(having(source, [axiom]), rest).holds
            assert entailment(having(source, {*dropped, *rest}), [axiom]).holds
    ranks = [(len(each.axioms), len(each.loses)) for each in found.best]
    assert asked or ranks == sorted(ranks)
    smaller = min(3, len(removed[-1]) if len(removed) == 3 else 3)
    for size in range(smaller):
        for axioms in map(frozenset, combinations(stated, size)):
            assert any(each <= axioms for each in removed) or has_fault(source, stated - axioms, asked)


@fewer
@given(seeds)
def test_what_is_lost_is_the_difference_of_the_closures(seed):
    source = ontology(Generator(seed, EL | ALC).ontology(12))
    before, after = (classified(having(source, source.axioms[start:])) for start in (0, 2))
    assume(before.consistent)
    old, new = closure(before), closure(after)
    wanted = {(each, above) for each in old if old[each] != {"Nothing"} for above in old[each] - new[each]}
    assert {tuple(short_name(source.terms.iri(each)) for each in fact) for fact in lost(before, after)} == wanted


def test_the_repair_that_loses_least_comes_first_and_keeps_the_harmless_parts():
    first, second, third, fourth = Reasoner(ontology(PENGUIN)).repairs(max=9)
    assert str(first) == "Penguin SubClassOf Swimmer" and not (first.loses or first.gives_up or first.kept[0])
    assert second.parts == (("DisjointClasses: Flyer, Swimmer",),) and not (second.loses or second.gives_up)
    assert sorted(*second.kept) == ["DisjointClasses: Flyer, Plant", "DisjointClasses: Swimmer, Plant"]
    assert str(third) == "Penguin SubClassOf Bird" and not third.loses
    assert third.gives_up == ("Penguin SubClassOf Animal", "Penguin SubClassOf Flyer")
    assert (fourth.parts, fourth.kept) == ((("Bird SubClassOf Flyer",),), (("Bird SubClassOf Animal",),))
    assert fourth.loses == ("Sparrow SubClassOf Flyer", "jack Type Flyer")


def test_an_entailment_is_ended():
    reasoner = Reasoner(ontology("Sub(:A :B) Sub(:B :C) Sub(:A Some(:r :B)) ObjectPropertyDomain(:r :C) Sub(:D :B)"))
    repairs = reasoner.repairs("A SubClassOf C", max=9)
    assert [len(each.axioms) for each in repairs] == [2] * 4 and "A SubClassOf B" in repairs[0].axioms
    assert not repairs[0].loses and "D SubClassOf C" in repairs[-1].loses
    assert reasoner.repairs("C SubClassOf A") == reasoner.repairs("A SubClassOf A") == reasoner.repairs() == []


def test_an_assertion_can_empty_a_class():
    assert len(Reasoner(ontology("Type(All(owl:topObjectProperty Not(:B)) :a) Sub(:B :C)")).repairs()) == 1


def test_many_separate_faults_and_one_fault_with_many_victims():
    separate = [f"Sub(:A{n} :B{n}) Sub(:A{n} :C{n}) DisjointClasses(:B{n} :C{n})" for n in range(12)]
    assert [len(each.axioms) for each in Reasoner(ontology(separate)).repairs()] == [12] * 3
    victims = [f"Sub(:A{n} Some(:r :B)) Sub(:A{n} :C)" for n in range(100)]
    repairs = Reasoner(ontology([*victims, "ObjectPropertyDomain(:r :D) DisjointClasses(:C :D)"])).repairs()
    assert sorted(map(str, repairs)) == ["DisjointClasses: C, D", "r Domain D"]


def test_imported_axioms_come_last(tmp_path, capsys):
    (tmp_path / "upper.ofn").write_text(document("DisjointClasses(:A :B)").replace(f"<{EX[:-1]}>", "<urn:upper>"))
    (path := tmp_path / "own.ofn").write_text(
        document("Import(<urn:upper>) Sub(:C :A) Sub(:C :B) Sub(:D :A) Sub(:D :B)")
    )
    status, out, _ = run(capsys, "repair", path, "--max", 9, "--format", "json")
    repairs = json.loads(out)["repairs"]
    assert status == 0 and [each["imported"] for each in repairs] == [[False, False]] * 4 + [[True]]


def test_a_time_out_gives_what_was_found(tmp_path, capsys, monkeypatch):
    (path := tmp_path / "a.ofn").write_text(document(PENGUIN))
    made, make = [], Draft.make

    def slow(draft, changes):
        made.append(changes)
        if len(made) % 3 == 0:
            draft.task.budget._start -= 100
        return make(draft, changes)

    monkeypatch.setattr(Draft, "make", slow)
    status, out, error = run(capsys, "repair", path, "--timeout", 60)
    assert status == 3 and out.count("Repair ") == 2 and "out of time" in error
    with pytest.warns(IncompleteWarning, match="better repairs"):
        assert len(Reasoner(path, timeout=60).repairs()) == 2


def test_check_leads_with_the_axiom_that_faults_share(tmp_path, capsys):
    faults = [f"Sub(:A{n} Some(:r :B{n})) Sub(:A{n} :C{n}) DisjointClasses(:C{n} :D)" for n in range(3)]
    (path := tmp_path / "a.ofn").write_text(document([*faults, "ObjectPropertyDomain(:r :D)"]))
    lines = run(capsys, "check", path)[1].splitlines()
    assert lines[:2] == ["This axiom is in the explanations of all 3 root causes:", "  r Domain D"]
    path.write_text(document([*faults, "ObjectPropertyDomain(:r :D) Sub(:A owl:Nothing)"]))
    [shared] = json.loads(run(capsys, "check", path, "--format", "json")[1])["shared"]
    assert shared == {"axioms": ["r Domain D"], "iris": [f"{EX}A{n}" for n in range(3)]}
    assert "of 3 of the 4 root causes" in run(capsys, "check", path, "--format", "markdown")[1]


def test_a_time_out_among_very_many_faults_gives_a_repair_of_them_all(tmp_path, monkeypatch):
    (path := tmp_path / "a.ofn").write_text(document([PENGUIN, *(f"Sub(:P{n} :Penguin)" for n in range(50))]))
    candidates = Search.candidates

    def slow(search, scope, most):
        yield next(candidates(search, scope, most))
        raise TimeoutError

    monkeypatch.setattr(Search, "candidates", slow)
    with pytest.warns(IncompleteWarning, match="better repairs"):
        [repair] = (reasoner := Reasoner(path, timeout=60)).repairs()
    reasoner.remove(*repair.axioms)
    assert not [fact for fact in reasoner.classify().facts() if fact[0] == "unsatisfiable"]
