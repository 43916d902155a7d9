"""The annotations that an OBO document implies without a line of their own.

An ontology that was not made from OBO lacks them. So that it comes back as it was, the header can name those to leave
out: `owl-omits: id X:1 X:2` for some, or `owl-omits: id` for all of a kind. To other tools that is an unknown header tag.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from owl_lite_reasoner.adapters.files.builder import Builder, Operand
from owl_lite_reasoner.adapters.files.document import literal
from owl_lite_reasoner.adapters.files.obo.tags import VOCABULARY, property_of
from owl_lite_reasoner.model.names import OBO
from owl_lite_reasoner.model.vocabulary import XSD

_OBSOLESCENCE_REASON, _TERMS_MERGED = OBO + "IAO_0000231", OBO + "IAO_0000227"


class Implied:
    def __init__(self, builder: Builder) -> None:
        self._build = builder.build
        self._groups = defaultdict[str, dict[str, list[Operand]]](dict)  # by their kind, and the word that names them

    def text(self, tag: str, id_: str, subject: str, text: str) -> None:
        """A stanza's id, or the default namespace."""
        self._groups[tag][id_] = [self.assertion(tag, subject, text)]

    def merger(self, alt_id: str, entity: str, old: str, new: str) -> None:
        self._groups["alt_id"].setdefault(alt_id, []).extend(
            [
                self._build("Declaration", [self._build(entity, [old])]),
                self._assertion(property_of("is_obsolete"), old, literal("true", XSD + "boolean", None)),
                self._assertion(property_of("replaced_by"), old, new),
                self._assertion(_OBSOLESCENCE_REASON, old, _TERMS_MERGED),
            ]
        )

    def labels(self, tags: Iterable[str]) -> None:
        """Of the annotation properties that the tags stand for."""
        for tag in sorted(VOCABULARY.keys() & tags):
            iri, label = VOCABULARY[tag]
            if label:
                self._groups["label"][tag] = [self.assertion("name", iri, label)]

    def without(self, omitted: dict[str, set[str]]) -> Iterator[Operand]:
        for kind, groups in self._groups.items():
            if (words := omitted.get(kind)) != set():
                yield from (each for word, group in groups.items() if word not in (words or ()) for each in group)

    def lacking(self, axioms: set[int]) -> dict[str, set[str]]:
        """What must be omitted so that only these axioms are implied."""
        omitted = {}
        for kind, groups in self._groups.items():
            if words := {word for word, group in groups.items() if not axioms.issuperset(group)}:
                omitted[kind] = words if len(words) < len(groups) else set()
        return omitted

    def assertion(self, tag: str, subject: str, text: str) -> Operand:
        return self._assertion(property_of(tag), subject, literal(text, None, None))

    def _assertion(self, property_: str, subject: str, value: Operand) -> Operand:
        return self._build("AnnotationAssertion", [property_, subject, value])
