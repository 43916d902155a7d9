"""Axioms in Manchester syntax as edits to an ontology. A text that cannot be read leaves no trace."""

import re
from collections.abc import Iterable, Sequence
from itertools import chain

from owl_lite_reasoner.adapters.files.builder import Builder, Operand
from owl_lite_reasoner.adapters.files.document import Labels, Unreadable
from owl_lite_reasoner.adapters.files.manchester.questions import Question
from owl_lite_reasoner.errors import InputError
from owl_lite_reasoner.model.grammar import ENTITIES
from owl_lite_reasoner.model.manchester import render, short_name
from owl_lite_reasoner.model.ontology import Edit, Ontology
from owl_lite_reasoner.model.terms import Terms
from owl_lite_reasoner.model.vocabulary import OWL, RDF, RDFS


class Editor:
    """A name that an added axiom brings into the signature leaves it with the last axiom that uses it."""

    def __init__(self, ontology: Ontology) -> None:
        self._ontology, self._terms = ontology, ontology.terms
        self._uses: dict[int, set[int]] = {}  # of each such name, in axioms that are or were stated

    def adding(self, texts: Sequence[str]) -> Edit:
        axioms, entities = self._read(texts, is_open=True)
        added = [each for each in axioms if each not in self._ontology.stated]
        entered = [each for each in entities if not self._ontology.declares(each)]
        self._uses |= {each: set() for each in entered}
        for axiom in added:
            for each in self._new_names([axiom]):
                self._uses[each].add(axiom)
        return Edit(added=added, entered=entered)

    def removing(self, texts: Sequence[str]) -> Edit:
        axioms, _ = self._read(texts, is_open=False)
        for axiom in axioms:
            if axiom not in self._ontology.stated:
                text = render(self._terms, axiom, short_name)
                raise InputError(f"the ontology does not state {text}, so nothing was removed")
        stated, going = self._ontology.stated, set(axioms)

        def stays(name: int) -> bool:
            return any(axiom in stated and axiom not in going for axiom in self._uses[name])

        return Edit(removed=axioms, left=[each for each in self._new_names(axioms) if not stays(each)])

    def _new_names(self, axioms: Iterable[int]) -> list[int]:
        return [each for each in self._terms.subterms(axioms) if each in self._uses]

    def _read(self, texts: Sequence[str], is_open: bool) -> tuple[list[int], list[int]]:
        """The axioms, and all the entities that the texts mention."""
        scratch, axioms = Terms(), list[int]()
        for text in texts:
            if not isinstance(text, str):
                raise TypeError(f"expected an axiom in Manchester syntax, not {text!r}")
            axioms += (found := _Statement(self._ontology, text, is_open, scratch).axioms())
            if not (found or is_open):
                raise InputError(f"in {text[:200]!r}: there is no axiom to remove")
        entities = [each for kind in ENTITIES for each in scratch.entities(kind)]
        for kind, iri in map(scratch.__getitem__, entities):
            if kind in ("ObjectProperty", "DataProperty") and self._annotates(kind, iri):
                raise InputError(f"<{iri}> is not an object or data property, and annotations cannot be edited")
        ids = self._terms.copies(scratch, chain(axioms, entities), self._terms.new_scope())
        return list(dict.fromkeys(ids[each] for each in axioms)), [ids[each] for each in entities]

    def _annotates(self, kind: str, iri: str) -> bool:
        ids = self._terms.ids
        is_other = iri.startswith((OWL, RDF, RDFS)) or ("AnnotationProperty", iri) in ids
        return is_other and not self._ontology.declares(ids.get((kind, iri), -1))


class _Statement(Question):
    def __init__(self, ontology: Ontology, text: str, is_open: bool, scratch: Terms) -> None:
        self._scratch = scratch
        super().__init__(ontology, text, is_open, Builder(scratch, Labels(), False))

    def _is_a(self, iri: str, kind: str) -> bool:
        return (kind, iri) in self._scratch.ids or self._ontology.declares(
            self._ontology.terms.ids.get((kind, iri), -1)
        )

    def _annotate(self, subject: Operand) -> None:
        raise Unreadable("annotations cannot be edited")

    def _new_iri(self, name: str, bare: str) -> str:
        prefix, _, local = bare.rpartition(":")
        namespaces = sorted(self._ontology.abbreviations.prefixes.get(prefix, ()))
        if name[0] == "<" or (prefix and not namespaces):
            return bare
        if not re.fullmatch(r"[\w.-]+" if prefix else r"[^\W\d][\w.-]*", local):
            raise Unreadable(f"there is nothing named {name}, and that cannot be the name of a new entity")
        return (namespaces[0] if namespaces else self._namespace()) + local

    def _namespace(self) -> str:
        """For a source that has no default prefix."""
        signature = self._ontology.signature
        for entity in chain(signature["NamedIndividual"][:1], signature["Class"][:1], signature["ObjectProperty"][:1]):
            if match := re.fullmatch(r"(.*[#/])[^#/]*", self._ontology.terms.iri(entity)):
                return match[1]
        return "urn:name#"
