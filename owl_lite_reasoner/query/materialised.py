"""Answers beyond QL: what the other engines entail of the query's own classes and properties, put into a store."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import count

from owl_lite_reasoner.budget import paused_collector
from owl_lite_reasoner.knowledge import values
from owl_lite_reasoner.knowledge.base import Task
from owl_lite_reasoner.knowledge.inference import members_by_class
from owl_lite_reasoner.model.causes import Cause
from owl_lite_reasoner.model.formulas import Atom, Formula, Link, Member, components, junction, variables
from owl_lite_reasoner.model.manchester import short_name
from owl_lite_reasoner.model.ontology import Omission
from owl_lite_reasoner.model.queries import Basic
from owl_lite_reasoner.model.terms import NOTHING, Term
from owl_lite_reasoner.model.vocabulary import RDF
from owl_lite_reasoner.query.matching import MemoryStore
from owl_lite_reasoner.query.rolling import Tree

Triple = tuple[Term, str, Term]


class Materialised:
    def __init__(self, task: Task) -> None:
        self._terms = task.ontology.terms
        self.store = MemoryStore()
        self._stored: dict[tuple[str, int], list[Omission]] = {}  # by predicate and arity
        self._helpers = (f"urn:owl-lite:helper:{number}" for number in count())

    @paused_collector()
    def rewrite(self, task: Task, pattern: Basic, omissions: list[Omission]) -> Basic:
        # An annotation is matched only as it is stated, so its variables can stand for nothing unnamed.
        existential = variables(pattern.atoms) - set(pattern.answer) - variables(self._annotations(pattern))
        parts: list[Formula] = []
        for atoms in components(pattern.atoms, existential):
            rolled = self._tree(task, atoms, existential, omissions) if variables(atoms) & existential else None
            if rolled is None and variables(atoms) & existential:
                names = ", ".join(sorted(short_name(atom.predicate) for atom in atoms))
                reason = Cause.CYCLIC_QUERY.reason()
                omissions.append(Omission(f"the part of the query with {names}", reason))
            parts += [rolled] if rolled else [self._atom(task, atom, omissions) for atom in atoms]
        return replace(pattern, rewriting=junction(True, parts))

    def _annotations(self, pattern: Basic) -> list[Atom]:
        return [atom for atom in pattern.atoms if len(atom.arguments) == 2 and not self._properties(atom.predicate)]

    def _tree(self, task: Task, atoms: list[Atom], existential: set[Term], omissions: list[Omission]) -> Formula | None:
        """The answers become rows of a helper class, with a helper property for each end."""
        tree = Tree(task, atoms, existential)
        rows = tree.answers() if tree.is_tree else None
        omissions += [each for each in dict.fromkeys(tree.omissions) if each not in omissions]
        if rows is None:
            return None
        class_ = next(self._helpers)
        properties = [next(self._helpers) for _ in tree.ends]
        nodes = [("AnonymousIndividual", f"{class_} {at}") for at in range(len(rows))]
        self.store.add(((node, RDF + "type", ("IRI", class_)) for node in nodes), task.budget)
        ends = (
            (node, *pair) for node, row in zip(nodes, rows, strict=True) for pair in zip(properties, row, strict=True)
        )
        self.store.add(ends, task.budget)
        row_variable = "Variable", "_:" + class_
        links = [
            Link((row_variable, variable), (helper,), is_data=tree.is_data(property_))
            for helper, (_, property_, variable) in zip(properties, tree.ends, strict=True)
        ]
        return junction(True, [Member((row_variable,), (class_,)), *links])

    def _atom(self, task: Task, atom: Atom, omissions: list[Omission]) -> Formula:
        if (key := (atom.predicate, len(atom.arguments))) not in self._stored:
            iri, found = atom.predicate, list[Omission]()
            triples = self._instances(task, iri) if key[1] == 1 else self._values(task, iri, found)
            self.store.add(triples, task.budget)
            self._stored[key] = found
        omissions += [each for each in self._stored[key] if each not in omissions]
        if len(atom.arguments) == 1:
            return Member(atom.arguments, (atom.predicate,))
        kinds = [self._terms[each][0] for each in self._properties(atom.predicate)] or [
            "ObjectProperty",
            "DataProperty",
        ]
        return junction(
            False, [Link(atom.arguments, (atom.predicate,), is_data=kind == "DataProperty") for kind in kinds]
        )

    def _instances(self, task: Task, iri: str) -> Iterator[Triple]:
        members = members_by_class(task).get(self._terms.ids.get(("Class", iri), NOTHING), ())
        return ((self._terms[individual], RDF + "type", ("IRI", iri)) for individual in members)

    def _values(self, task: Task, iri: str, omissions: list[Omission]) -> Iterator[Triple]:
        terms = self._terms
        for property_ in self._properties(iri):
            find = values.data_values if terms[property_][0] == "DataProperty" else values.object_values
            found = find(task, [property_])
            omissions += found.omissions
            yield from ((terms[subject], iri, terms[value]) for subject, _, value in found.assertions)

    def _properties(self, iri: str) -> list[int]:
        ids = (self._terms.ids.get((kind, iri)) for kind in ("ObjectProperty", "DataProperty"))
        return [id_ for id_ in ids if id_ is not None]
