"""A query's text, read with its names checked against the ontology."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

from owl_lite_reasoner.adapters.source import Source
from owl_lite_reasoner.adapters.sparql.textbook import is_textbook, read_textbook
from owl_lite_reasoner.budget import Budget
from owl_lite_reasoner.errors import InputError
from owl_lite_reasoner.model.formulas import Atom, is_variable
from owl_lite_reasoner.model.grammar import ENTITIES
from owl_lite_reasoner.model.ontology import Ontology, suggestion
from owl_lite_reasoner.model.queries import Basic, Operation, Pattern, Query, Values
from owl_lite_reasoner.model.terms import Term
from owl_lite_reasoner.model.vocabulary import ANNOTATION_PROPERTIES, OWL, RDF, RDFS, SCHEMA_PREDICATES, XSD

if TYPE_CHECKING:
    from owl_lite_reasoner.adapters.sql.quadstore.store import Store

_KINDS = [["NamedIndividual"], ["Class"], ["ObjectProperty", "DataProperty", "AnnotationProperty"]]  # by arity


class QueryReader:
    def __init__(
        self,
        source: Source,
        schema: Ontology,
        store: "Store | None",
        may_state: Callable[[str, int], bool] | None = None,
    ) -> None:
        """The data may be in a `store`, or behind a mapping that `may_state` a predicate of some arity."""
        self._source, self._schema, self._store, self._may_state = source, schema, store, may_state
        self._knows_individuals = store is None and may_state is None
        self._predicates: set[str] | None = None
        self._mentioned: set[str] | None = None

    def read(self, text: str, budget: Budget, unknown: list[str] | None = None, regime: str = "certain") -> Query:
        """A name that the ontology lacks is an error, or else matches nothing and has its message put in `unknown`."""

        def checked(basic: Basic) -> Pattern:
            faults = [fault for atom in basic.atoms if (fault := self._fault(atom, budget))]
            if faults and unknown is None:
                raise InputError(faults[0])
            if unknown is not None:
                unknown.extend(
                    [*faults, *self._unknown_individuals(basic), *self._unmentioned(self._resources(basic), budget)]
                )
            atoms = [
                Atom(OWL + "Thing", each.arguments) if each.predicate == OWL + "NamedIndividual" else each
                for each in basic.atoms
            ]
            pattern: Pattern = replace(basic, atoms=tuple(atoms))
            for predicate, (term, *_) in basic.atoms:
                may_be_blank = regime == "w3c" or (term in basic.answer and query.sees_blank_nodes)
                if predicate == OWL + "NamedIndividual" and is_variable(term) and may_be_blank:
                    pattern = Operation("Filter", (pattern,), ("ISIRI", term))
            return Values(basic.answer, ()) if faults else pattern

        if is_textbook(text):
            query = read_textbook(text, self._resolve)
        else:
            from owl_lite_reasoner.adapters.sparql.reader import read_sparql

            query = read_sparql(text)
        if unknown is not None:
            unknown += self._unmentioned(query.described or (), budget)
        return query.map(checked)

    def _fault(self, atom: Atom, budget: Budget) -> str | None:
        iri, arity = atom.predicate, len(atom.arguments)
        if self._schema.has(iri, _KINDS[arity]) or iri.startswith(OWL):
            return None
        if self._may_state and self._may_state(iri, arity):
            return None
        if arity == 2 and (iri in ANNOTATION_PROPERTIES or iri in self._stated_predicates(budget)):
            return None
        known = self.iris(1) if arity == 1 else self.iris(2) | ANNOTATION_PROPERTIES | SCHEMA_PREDICATES
        return f"there is no {'class' if arity == 1 else 'property'} <{iri}>{suggestion(iri, known)}"

    def _stated_predicates(self, budget: Budget) -> set[str]:
        if self._predicates is None:
            seen: set[str] = set()

            def note(iri: str) -> bool:
                seen.add(iri)
                return False

            list(self._source.stated(self._schema, note, budget))
            self._predicates = seen
        return self._predicates

    def _unknown_individuals(self, basic: Basic) -> Iterator[str]:
        """Only a source that was read whole can tell."""
        logical = (
            atom
            for atom in basic.atoms
            if self._schema.has(atom.predicate, ["Class", "ObjectProperty", "DataProperty"])
        )
        for kind, iri, *_ in (each for atom in logical for each in atom.arguments) if self._knows_individuals else ():
            if kind == "IRI" and not self._schema.has(iri, _KINDS[0]):
                yield f"there is no individual <{iri}>{suggestion(iri, self.iris(0))}"

    def _unmentioned(self, terms: Iterable[Term], budget: Budget) -> Iterator[str]:
        """For IRIs in places where any resource can stand."""
        for kind, iri, *_ in terms if self._knows_individuals else ():
            if kind == "IRI" and not (iri.startswith((OWL, RDF, RDFS, XSD)) or self._schema.has(iri, ENTITIES)):
                if self._mentioned is None:
                    stated = self._source.stated(self._schema, lambda _: True, budget)
                    self._mentioned = {each[1] for subject, _, object_ in stated for each in (subject, object_)}
                if iri not in self._mentioned:
                    yield f"the ontology does not mention <{iri}>{suggestion(iri, self._schema.iris(ENTITIES))}"

    def _resources(self, basic: Basic) -> Iterator[Term]:
        """The subjects and objects of the annotations, the paths and the triples with a variable as predicate."""
        for atom in basic.atoms:
            if not self._schema.has(atom.predicate, ["Class", "ObjectProperty", "DataProperty"]):
                yield from atom.arguments
        yield from (each for subject, path, object_ in basic.others if path[0] != "IRI" for each in (subject, object_))

    def _resolve(self, name: str, arity: int) -> str:
        # A quadstore's individuals are not read, so they are looked up there.
        stored = self._store.iris_named(name) if self._store and not arity else []
        return stored[0] if len(stored) == 1 else self._schema.resolve(name, _KINDS[arity])

    def iris(self, arity: int) -> set[str]:
        return set(self._schema.iris(_KINDS[arity]))
