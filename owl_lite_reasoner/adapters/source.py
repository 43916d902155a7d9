"""What the public interface needs of an adapter in order to talk in the caller's own terms."""

import os
import sqlite3
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, Protocol

from owl_lite_reasoner.budget import Budget
from owl_lite_reasoner.model.ontology import Ontology
from owl_lite_reasoner.model.terms import Term, Terms


class Source(Protocol):
    def version(self) -> object:
        """Differs from the last time if the source is known to have changed."""

    def read(self, budget: Budget, terms: Terms | None = None) -> Ontology:
        """The entities in `terms`, if given, count as declared, and the table is added to."""

    def export(self, term: Term) -> Any:
        """The caller's object for an entity or a literal."""

    def quadstore(self, budget: Budget) -> tuple[sqlite3.Connection, Ontology] | None:
        """A database in which the assertions can be queried where they are, and the other axioms."""

    def stated(self, predicate: str, budget: Budget) -> Iterator[tuple[Term, Term]]:
        """The named subjects and the objects of a predicate's triples, for those that no axiom holds."""

    def term(self, terms: Terms, value: Any, kind: str) -> int:
        """The term for the caller's object, which stands where an entity of the kind could."""


class FileSource:
    """Files, or an ontology loaded from them. Entities are IRI strings, and literals are rdflib's."""

    def __init__(self, content: Ontology | Sequence[Path]) -> None:
        self._content = content
        self._loaded = content if isinstance(content, Ontology) else None

    def version(self) -> object:
        return None

    def read(self, budget: Budget, terms: Terms | None = None) -> Ontology:
        from owl_lite_reasoner.adapters.files.loading import load_files

        if not isinstance(self._content, Ontology):
            self._loaded = load_files(self._content, budget, terms=terms)
            return self._loaded
        return self._content if terms is None else self._content.moved_to(terms)

    def export(self, term: Term) -> Any:
        if term[0] != "Literal":
            return term[1]
        from owl_lite_reasoner.adapters.graph import export

        return export(term)

    def quadstore(self, budget: Budget) -> None:
        return None

    def stated(self, predicate: str, budget: Budget) -> Iterator[tuple[Term, Term]]:
        from owl_lite_reasoner.adapters.files.writing import stated

        return stated(self._loaded, predicate, budget) if self._loaded else iter(())

    def term(self, terms: Terms, value: Any, kind: str) -> int:
        raise TypeError(f"expected the IRI of a {kind}, not {value!r}")


def open_source(source: Any) -> Source:
    """owlready2 and rdflib are slow to import, and a caller who holds one of their objects has done so already."""
    members = list(source) if isinstance(source, list | tuple) else [source]
    owlready2, rdflib = sys.modules.get("owlready2"), sys.modules.get("rdflib")
    if isinstance(source, Ontology):
        return FileSource(source)
    if members and all(isinstance(member, str | os.PathLike) for member in members):
        return FileSource([Path(member) for member in members])
    if rdflib and isinstance(source, rdflib.Graph):
        from owl_lite_reasoner.adapters.graph import GraphSource

        return GraphSource(source)
    if owlready2 and members and all(isinstance(member, owlready2.World | owlready2.Ontology) for member in members):
        from owl_lite_reasoner.adapters.owlready.world import WorldSource

        return WorldSource(members if isinstance(source, list | tuple) else source)
    raise TypeError(
        f"expected a path, a loaded ontology, an rdflib Graph or an owlready2 World or Ontology, not {source!r}"
    )
