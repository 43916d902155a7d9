"""What the public interface needs of an adapter in order to talk in the caller's own terms."""

import os
import sys
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, Protocol

from owl_lite_reasoner.budget import Budget
from owl_lite_reasoner.model.ontology import Ontology
from owl_lite_reasoner.model.terms import Term, Terms

if TYPE_CHECKING:
    import sqlite3

    from owl_lite_reasoner.adapters.files.stated import Stated


class Source(Protocol):
    def version(self) -> object:
        """Differs from the last time if the source is known to have changed."""

    def read(self, budget: Budget, terms: Terms | None = None) -> Ontology:
        """The entities in `terms`, if given, count as declared, and the table is added to."""

    def export(self, term: Term) -> Any:
        """The caller's object for an entity or a literal."""

    def quadstore(self, budget: Budget) -> "tuple[sqlite3.Connection, Ontology] | None":
        """A database in which the assertions can be queried where they are, and the other axioms."""

    def stated(
        self, ontology: Ontology, is_wanted: Callable[[str], bool], budget: Budget
    ) -> Iterator[tuple[Term, str, Term]]:
        """The triples of some predicates, for those that no axiom holds. Blank nodes are those of the ontology, as read."""

    def term(self, terms: Terms, value: Any, kind: str) -> int:
        """The term for the caller's object, which stands where an entity of the kind could."""


class FileSource:
    """Files, or an ontology loaded from them. Entities are IRI strings, and literals and blank nodes are rdflib's."""

    def __init__(self, content: Ontology | Sequence[Path]) -> None:
        self._content = content
        self._stated: Stated | None = None

    def version(self) -> object:
        return None

    def read(self, budget: Budget, terms: Terms | None = None) -> Ontology:
        from owl_lite_reasoner.adapters.files.loading import load_files

        if not isinstance(self._content, Ontology):
            return load_files(self._content, budget, terms=terms)
        return self._content if terms is None else self._content.moved_to(terms)

    def export(self, term: Term) -> Any:
        if term[0] not in ("Literal", "AnonymousIndividual"):
            return term[1]
        from owl_lite_reasoner.adapters.graph import export

        return export(term)

    def quadstore(self, budget: Budget) -> None:
        return None

    def stated(
        self, ontology: Ontology, is_wanted: Callable[[str], bool], budget: Budget
    ) -> Iterator[tuple[Term, str, Term]]:
        from owl_lite_reasoner.adapters.files.stated import Stated

        self._stated = self._stated or Stated(ontology, budget)
        return self._stated.triples(is_wanted)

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
    if rdflib and members and all(isinstance(member, rdflib.Graph) for member in members):
        from owl_lite_reasoner.adapters.graph import GraphSource

        return GraphSource(members)
    if (pyoxigraph := sys.modules.get("pyoxigraph")) and isinstance(source, pyoxigraph.Store):
        from owl_lite_reasoner.adapters.store import StoreSource

        return StoreSource(source)
    if owlready2 and members and all(isinstance(member, owlready2.World | owlready2.Ontology) for member in members):
        from owl_lite_reasoner.adapters.owlready.world import WorldSource

        return WorldSource(members if isinstance(source, list | tuple) else source)
    raise TypeError(
        "expected a path, a loaded ontology, an rdflib Graph, a pyoxigraph Store or an owlready2 World or Ontology, "
        f"not {source!r}"
    )
