"""The many small tests of one question, each put to as little of the ontology as will do."""

from collections.abc import Sequence
from functools import cached_property
from itertools import islice

from owl_lite_reasoner.diagnosis.surroundings import Surroundings
from owl_lite_reasoner.facts.assertions import KINDS
from owl_lite_reasoner.knowledge.base import Task
from owl_lite_reasoner.knowledge.entailment import Verdict, entailment
from owl_lite_reasoner.knowledge.modules import Modules
from owl_lite_reasoner.knowledge.questions.parts import enough, whole
from owl_lite_reasoner.model.terms import NOTHING, THING, Terms

_MANY_AXIOMS = 1500
_SURROUNDINGS = 3  # how many times they grow


class Scope:
    """`part` answers as the whole ontology does. `near` may lack distant assertions, so it only proves."""

    def __init__(self, task: Task, question: Terms, conclusion: list[int]) -> None:
        self._whole = task
        part, ids, _ = enough(task, question, conclusion)
        self.part, self.terms = part, part.ontology.terms
        self.conclusion = [ids[each] for each in conclusion]
        self.near = self._near() if len(part.ontology.axioms) > _MANY_AXIOMS else part

    def verdict(self, axiom: int) -> Verdict:
        found = entailment(self.near, [axiom])
        return found if found.holds or self.near is self.part else entailment(self.part, [axiom])

    def has_model(self, within: Task, assertions: Sequence[int]) -> bool:
        """False unless it is certain."""
        named = [each for each in self.terms.subterms(assertions) if self.terms[each][0] == "NamedIndividual"]
        new = set(named).difference(within.ontology.signature["NamedIndividual"])
        base = within.supposing(assertions, [], sorted(new)).base
        return base.is_consistent(within.budget) and not base.omissions()

    def proves(self, axioms: Sequence[int], conclusion: Sequence[int]) -> bool:
        return entailment(self.near.supposing(axioms, []), conclusion).holds

    def is_restated_by(self, axioms: Sequence[int]) -> bool:
        """Whether they say no more than the conclusion alone does."""
        alone = self.near.ontology.with_axioms([*self.conclusion, *axioms])
        alone.axioms = self.conclusion
        return entailment(self.near.about(alone), axioms).holds

    def emptied(self, axioms: Sequence[int]) -> int | None:
        """The subclass of the conclusion, or else owl:Thing, if the axioms leave it no instances and are not meant to."""
        match [self.terms[each] for each in self.conclusion]:
            case [("SubClassOf", sub, sup)] if sup != NOTHING:
                class_: int = sub
            case _:
                class_ = THING
        return class_ if self.proves(axioms, [self.terms.add("SubClassOf", class_, NOTHING)]) else None

    def is_harmless_nearby(self, axioms: Sequence[int]) -> bool:
        """A quick first test, as what does harm to a part does harm to the whole."""
        found = _unsatisfiable(self.near, axioms)
        return found is not None and (not found or found <= self._excused_nearby)

    def is_harmless(self, axioms: Sequence[int]) -> bool:
        """Whether it is certain that the ontology stays consistent, and its satisfiable classes stay so."""
        task, ids, _ = whole(self._whole, self.terms, axioms)
        found = _unsatisfiable(task, [ids[each] for each in axioms])
        return found is not None and (not found or found <= self._excused)

    @cached_property
    def _excused(self) -> set[str]:
        return self._meant_to_be_empty() | (_unsatisfiable(self._whole, []) or set())

    @cached_property
    def _excused_nearby(self) -> set[str]:
        return self._meant_to_be_empty() | (_unsatisfiable(self.near, []) or set())

    def _meant_to_be_empty(self) -> set[str]:
        terms = self.terms
        empty = [term[1] for term in map(terms.__getitem__, self.conclusion) if term[::2] == ("SubClassOf", NOTHING)]
        return {terms.iri(each) for each in empty if terms[each][0] == "Class"}

    def _near(self) -> Task:
        ontology, terms = self.part.ontology, self.terms
        axioms = {each for each in ontology.axioms if terms[each][0] not in KINDS}
        if len(ontology.axioms) - len(axioms) <= _MANY_AXIOMS:
            axioms = set(ontology.axioms)
        elif centres := [each for each in terms.subterms(self.conclusion) if terms[each][0] == "NamedIndividual"]:
            for around in islice(Surroundings(ontology, self.part.budget).parts(centres), _SURROUNDINGS):
                axioms = set(around)
        module = list(Modules(terms).axioms(axioms, self.conclusion))
        if len(module) == len(ontology.axioms):
            return self.part
        near = ontology.with_axioms([*module, *self.conclusion])
        near.axioms = module
        return self.part.about(near)


def _unsatisfiable(task: Task, axioms: Sequence[int]) -> set[str] | None:
    """The IRIs of those classes, with some more axioms. None if that is inconsistent, or not known."""
    classes = task.ontology.signature["Class"]
    base = task.supposing(axioms, classes).base
    if not base.classify(task.budget) or base.omissions():
        return None
    return {task.ontology.terms.iri(each) for each in classes if base.is_below(each, NOTHING)}
