"""The part of a consistent ontology that is enough for a question.

That is the ⊥-module of the schema, and the assertions that are connected to the question's individuals. A model of the
part, set beside a model of the whole, is a model of the whole, unless something can reach from one to the other: the top
property, a rule or key, or an axiom of the schema that names one of the part's individuals.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable
from copy import copy
from functools import cached_property
from typing import NamedTuple

from owl_lite_reasoner.budget import paused_collector
from owl_lite_reasoner.facts.assertions import KINDS, Assertions
from owl_lite_reasoner.knowledge.base import Task, stage
from owl_lite_reasoner.knowledge.modules import Modules
from owl_lite_reasoner.model.ontology import Ontology
from owl_lite_reasoner.model.terms import TOP_OBJECT_PROPERTY, Term, Terms

INDIVIDUALS = ("NamedIndividual", "AnonymousIndividual")
_RULES = ("HasKey", "DLSafeRule")
_SCOPE = "?"  # keeps a question's anonymous individuals apart from the ontology's


class Part(NamedTuple):
    """A knowledge base with a table of its own."""

    task: Task
    ids: dict[int, int]  # of the question's terms there
    is_whole: bool = False


def whole(task: Task, question: Terms, roots: Iterable[int]) -> Part:
    """The ontology's own terms keep their ids."""
    ontology = copy(task.ontology)
    ontology.terms = Terms(task.ontology.terms)
    ontology.terms.rounds_decimals = task.ontology.terms.rounds_decimals
    return Part(task.about(ontology), ontology.terms.copies(question, roots, _SCOPE), is_whole=True)


def enough(task: Task, question: Terms, roots: list[int], entities: Collection[int] = ()) -> Part:
    """For some terms of a question, and some entities of the ontology."""
    index, terms = parts(task), task.ontology.terms
    asked = [question[each] for each in question.subterms(roots)]
    if TOP_OBJECT_PROPERTY not in question.subterms(roots) and all(each[0] not in _RULES for each in asked):
        named = [terms.ids[each] for each in asked if each[0] == "NamedIndividual" and each in terms.ids]
        named += [each for each in entities if terms[each][0] == "NamedIndividual"]
        rows = index.connected(named, len(task.ontology.axioms) // 2)
        is_foreign = any(each[0] in INDIVIDUALS and each not in terms.ids for each in asked)
        if rows is not None and not (is_foreign and index.has_rules):
            part = with_module(task, question, roots, entities, rows)
            if not index.has_nominal(part.task.ontology):
                return part
    return whole(task, question, roots)


def with_module(task: Task, question: Terms, roots: list[int], entities: Iterable[int], rows: list[Term]) -> Part:
    """Some assertions, as terms over the ontology's table, with the schema's module for them and the question."""
    index, source, terms = parts(task), task.ontology.terms, Terms()
    terms.rounds_decimals = source.rounds_decimals
    ids = terms.copies(question, roots, _SCOPE)
    copied = terms.copies(source, {*entities, *(operand for row in rows for operand in row[1:])})
    axioms = [terms.intern((row[0], *map(copied.__getitem__, row[1:]))) for row in rows]
    module = index.module(terms, with_rules=bool(rows or terms.of_kinds(INDIVIDUALS)))
    task.budget.poll()
    copied = terms.copies(index.schema, module)
    ontology = Ontology(terms, [*map(copied.__getitem__, module), *axioms], label=task.ontology.label)
    return Part(task.about(ontology), ids)


class Parts:
    """The schema is indexed in a table of its own, so that no assertion is in the way of finding a module."""

    def __init__(self, ontology: Ontology) -> None:
        self._terms = terms = ontology.terms
        self.assertions = Assertions(terms, ontology.axioms)
        self.schema = Terms()
        ids = self.schema.copies(terms, self.assertions.schema)
        self._with_rules = {ids[axiom] for axiom in self.assertions.schema}
        self._axioms = self._with_rules.difference(self.schema.of_kinds(_RULES))
        self._modules = Modules(self.schema)
        self.has_rules = len(self._axioms) < len(self._with_rules)
        self.nominals = {terms.ids[self.schema[each]] for each in self.schema.of_kinds(INDIVIDUALS)}
        self._has_top = bool(terms.over_top_property - {"SubObjectPropertyOf", "Declaration"}) or any(
            self.schema[each][1] == TOP_OBJECT_PROPERTY for each in self.schema.of_kinds(["SubObjectPropertyOf"])
        )

    def module(self, signature: Terms, with_rules: bool) -> list[int]:
        """For the entities in a table. Rules and keys apply only to individuals."""
        entities = signature.of_kinds(["Class", "ObjectProperty", "DataProperty"])
        seeds = filter(None, (self.schema.ids.get(signature[each]) for each in entities))
        return sorted(self._modules.axioms(self._with_rules if with_rules else self._axioms, seeds))

    def has_nominal(self, part: Ontology) -> bool:
        """Whether a part has an individual that the schema names."""
        terms = part.terms
        return any(self._terms.ids.get(terms[each]) in self.nominals for each in terms.of_kinds(INDIVIDUALS))

    def connected(self, individuals: Iterable[int], most: int) -> list[Term] | None:
        """The assertions that can bear on the individuals, or None if that may be all, or more than `most`."""
        seen = set(individuals)
        if self._has_top or (seen and self.has_rules):
            return None
        found: set[int] = set()
        pending = list(seen)
        while pending:
            if len(found) > most or pending[-1] in self.nominals:
                return None
            for axiom in self._about.get(pending.pop(), ()):
                if axiom not in found:
                    found.add(axiom)
                    if self._terms[axiom][0] != "DifferentIndividuals":
                        new = [each for each in self.individuals(axiom) if each not in seen]
                        seen.update(new)
                        pending += new
        rows = [self._terms[axiom] for axiom in sorted(found)]
        # Individuals of different parts differ anyway.
        return [
            (row[0], *filter(seen.__contains__, row[1:])) if row[0] == "DifferentIndividuals" else row for row in rows
        ]

    def individuals(self, axiom: int) -> Iterable[int]:
        """Those that an assertion names."""
        terms = self._terms
        kind, first, *rest = term = terms[axiom]
        if kind == "ClassAssertion" and terms[first][0] != "Class":
            return [each for each in terms.subterms([axiom]) if terms[each][0] in INDIVIDUALS]
        return term[1:] if "Individual" in kind else rest[:1] if "Data" in kind else rest

    @cached_property
    def _about(self) -> dict[int, list[int]]:
        about = defaultdict(list)
        for kind in KINDS:
            for axiom, term in self.assertions.rows(kind):
                for individual in self.individuals(axiom) if len(term) > 1 else ():
                    about[individual].append(axiom)
        return about


@stage
@paused_collector()
def parts(task: Task) -> Parts:
    return Parts(task.ontology)
