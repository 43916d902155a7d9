"""What the public interface needs of an adapter in order to talk in the caller's own terms."""

from typing import Any, Protocol

from owl_lite_reasoner.model.ontology import Ontology


class Source(Protocol):
    ontology: Ontology

    def export(self, term: int) -> Any:
        """The caller's object for an entity or a literal."""

    def term(self, value: Any, kind: str) -> int:
        """The term for the caller's entity, expression, value or IRI string, where the grammar wants a `kind` leaf."""
