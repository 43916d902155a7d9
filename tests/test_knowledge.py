"""The stages of a knowledge base, in any order and after interruptions, and contradictions among many individuals."""

import random

import pytest
from generators import HORN, SROIQ, SROIQD, ontologies
from hypothesis import given, strategies
from support import closure, inferences, ontology

from owl_lite_reasoner import InconsistentOntologyError, Reasoner
from owl_lite_reasoner.budget import Budget
from owl_lite_reasoner.diagnosis.justifications import Justifier
from owl_lite_reasoner.knowledge import schema
from owl_lite_reasoner.knowledge.base import KnowledgeBase, Task
from owl_lite_reasoner.knowledge.inference import infer
from owl_lite_reasoner.results import Wanted


class Fuse(Budget):
    """Runs out at a given poll."""

    def __init__(self, polls):
        super().__init__()
        self.polls = polls

    def poll(self):
        self.polls -= 1
        if self.polls < 0:
            raise TimeoutError


@given(ontologies(HORN) | ontologies(SROIQ) | ontologies(SROIQD), strategies.randoms(use_true_random=False))
def test_the_order_of_the_stages_and_interruptions_make_no_difference(axioms, chance):
    base = KnowledgeBase(source := ontology(axioms))
    entities = [*source.signature["Class"], *source.signature["NamedIndividual"]]
    for _ in range(4):
        with pytest.MonkeyPatch.context() as patch:
            if chance.random() < 0.3:
                patch.setattr(base._budget, "poll", Fuse(chance.randrange(30)).poll)
            try:
                base.settle(chance.sample(entities, min(2, len(entities))), Budget(60))
            except TimeoutError:
                continue
    assert closure(infer(Task(base, Budget(60)), Wanted())) == closure(inferences(axioms))


def test_the_ontology_is_normalised_once_for_all_questions_about_names(monkeypatch):
    sizes, normalise = [], schema.normalise
    monkeypatch.setattr(schema, "normalise", lambda *each: sizes.append(len(each[1])) or normalise(*each))
    reasoner = Reasoner(ontology("Sub(:A Or(:B :C)) Sub(:B :D) Sub(:C :D) Type(:A :a) Edge(:r :a :b) SubRole(:r :s)"))
    assert reasoner.is_consistent()
    assert len(reasoner.types("a")) == 2
    assert len(reasoner.values("a", "s")) == 1
    assert len(reasoner.superproperties("r")) == 1
    assert len(list(reasoner.query("q(x) :- D(x)"))) == 1
    assert sizes.count(2) == 1  # the two assertions


def test_assertions_bear_on_the_properties_by_way_of_nominals():
    axioms = "ObjectPropertyDomain(:r One(:a)) ObjectPropertyRange(:r One(:b)) Edge(:s :a :b)"
    assert len(Reasoner(ontology(axioms)).superproperties("r")) == 1


CROWD = [f"Edge(:knows :p{at} :p{random.Random(at).randrange(1000)}) Edge(:in :p{at} :town)" for at in range(1000)]
EVERYONE = f"DifferentIndividuals({' '.join(f':p{at}' for at in range(1000))})"
CONTRADICTIONS = {
    "by saturation": "DisjointClasses(:A :B) Type(:A :p7) Edge(:r :p7 :p8) Edge(:r :p8 :p9) Type(:C :p9)"
    " Sub(Some(:r Some(:r :C)) :B)",
    "by counting": f"{EVERYONE} FunctionalObjectProperty(:r) Edge(:r :p7 :p8) Edge(:r :p7 :p9)",
    "by cases": "Type(Or(:A :B) :p7) Edge(:r :p7 :p8) Edge(:r :p7 :p9) Sub(:A All(:r :C)) Sub(:B All(:r :D))"
    " Type(Not(:C) :p8) Type(Not(:D) :p9)",
}


@pytest.mark.parametrize("name", CONTRADICTIONS)
def test_a_contradiction_in_a_crowd_is_explained_from_its_surroundings(name, monkeypatch):
    sizes, entails = [], Justifier.entails
    monkeypatch.setattr(Justifier, "entails", lambda *each: sizes.append(len(each[1])) or entails(*each))
    reasoner = Reasoner(ontology([*CROWD, CONTRADICTIONS[name]]))
    with pytest.raises(InconsistentOntologyError, match=r"\(about p\d, p\d, p\d\)") as error:
        reasoner.types("p1")
    assert all(each in str(error.value) for each in ("p7", "p8", "p9")) and len(str(error.value)) < 400
    assert len(reasoner.explain()[0].axioms) == len(ontology(CONTRADICTIONS[name]).axioms)
    assert max(sizes) < 200


def test_a_list_that_was_cut_down_leaves_no_needless_axiom_in_the_explanation():
    axioms = [*CROWD, EVERYONE, "Sub(owl:Thing One(:p1 :p2)) Edge(:r :p3 :p1) ObjectPropertyRange(:r One(:p3))"]
    for explanation in Reasoner(ontology(axioms)).explain(max=2):
        assert len(explanation.axioms) == (2 if "Thing" in str(explanation) else 3)
