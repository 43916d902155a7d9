"""The identifiers by which an ontology's IRIs are written in OBO."""

import re
from collections import defaultdict

from owl_lite_reasoner.adapters.files.document import STANDARD_PREFIXES, Document, Labels
from owl_lite_reasoner.adapters.files.obo.identifiers import PREFERRED, Identifiers
from owl_lite_reasoner.adapters.files.obo.tags import property_of
from owl_lite_reasoner.adapters.files.writers.names import usable
from owl_lite_reasoner.model.names import OBO
from owl_lite_reasoner.model.terms import Terms
from owl_lite_reasoner.model.vocabulary import XSD

WORD = r'[^\s!{}"\\,\[\]:][^\s!{}"\\,\[\]]*(?<!:)'  # an identifier that needs no escapes
_WORD = re.compile(WORD)
_URL = re.compile(r"(?:(?:https?|ftp)://|urn:)[^<>|^`]+")
_NAME = re.compile(re.escape(OBO) + r"([\w./-]+)\.owl")
_PREFIXED = re.compile(re.escape(OBO) + r"([A-Za-z]\w*?)(?:#_(.+)|_([^_#/]+))")
_NOTED = {property_of(tag): tag for tag in ("id", "shorthand", "xref", "name", "is_metadata_tag", "is_class_level")}


class NotHeld(Exception):
    """OBO has no way to say this."""


class Spelling(dict[str, str]):
    """The identifier of each IRI, and the kind of entity whose stanza it can have. Raises NotHeld if there is none."""

    def __init__(self, terms: Terms, document: Document) -> None:
        short = _NAME.fullmatch(document.iri or "")
        self.ontology = short[1] if short else document.iri
        self.identifiers, self.labels = Identifiers(self.ontology), Labels()
        self.spaces = {
            name: iri for name, iri in usable(document.prefixes).items() if name and name not in STANDARD_PREFIXES
        }
        self.identifiers.spaces |= self.spaces
        self._texts = defaultdict[str, dict[str, list[str]]](dict)  # by tag and subject, if they have no annotations
        self._xrefs = defaultdict[str, list[str]](list)  # with annotations or without
        self._flagged = defaultdict[str, set[str]](set)
        declared = defaultdict[str, set[str]](set)
        for axiom in document.axioms:
            if terms[axiom][0] == "Declaration":
                kind, iri = terms[terms[axiom][1]]
                declared[kind].add(iri)
            else:
                self._note(terms, axiom)
        self.kinds = dict.fromkeys(
            declared["AnnotationProperty"] & self._flagged["is_metadata_tag"], "AnnotationProperty"
        )
        self.kinds |= dict.fromkeys(declared["ObjectProperty"], "ObjectProperty")
        self.kinds |= dict.fromkeys(declared["Class"], "Class")
        self.class_level = {iri for iri in self._flagged["is_class_level"] if self.kinds.get(iri) == "ObjectProperty"}
        self.with_id = self._texts["id"].keys()
        # Older versions of OWLAPI ignore idspace, so a prefix is used only if the ontology's own ids have it.
        self._own_spaces = sorted(
            self.spaces.keys() & {id_.partition(":")[0] for ids in self._texts["id"].values() for id_ in ids}
        )
        for iri in sorted(self._texts["shorthand"]):
            self._shorten(iri)

    def __missing__(self, iri: str) -> str:
        ids, candidates = self.identifiers, sorted(self._texts["id"].get(iri, ()))
        candidates += (f"{name}:{iri.removeprefix(self.spaces[name])}" for name in self._own_spaces)
        if match := _PREFIXED.fullmatch(iri):
            candidates.append(f"{match[1]}:{match[2] or match[3]}")
        if ids.local.startswith(OBO):
            candidates.append(iri.removeprefix(ids.local) if iri.startswith(ids.local) else "")
        if _URL.fullmatch(iri):
            candidates.append(iri)
        # A relation's xref would take the place of an identifier without a prefix.
        needs_prefix = self.kinds.get(iri, "Class") != "Class" and any(":" in x for x in self._xrefs.get(iri, ()))
        for id_ in candidates:
            if _WORD.fullmatch(id_) and ids.iri(id_) == iri and (":" in id_ or not needs_prefix):
                return self.setdefault(iri, id_)
        raise NotHeld

    def _note(self, terms: Terms, axiom: int) -> None:
        is_plain = terms[axiom][0] != "Annotated"
        term = terms[axiom if is_plain else terms[axiom][1]]
        if term[0] != "AnnotationAssertion" or not (tag := _NOTED.get(terms[term[1]][1])):
            return
        match terms[term[2]], terms[term[3]]:
            case ("IRI", subject), ("Literal", text, datatype, language):
                if tag == "name":
                    self.labels.offer(subject, text, language)
                elif tag == "xref":
                    self._xrefs[subject].append(text)
                if is_plain and datatype == XSD + "string":
                    self._texts[tag].setdefault(subject, []).append(text)
                elif is_plain and (text, datatype) == ("true", XSD + "boolean"):
                    self._flagged[tag].add(subject)

    def _shorten(self, iri: str) -> None:
        """Name a relation by its shorthand, if one of its xrefs leads a reader back to its IRI."""
        ids, name = self.identifiers, min(self._texts["shorthand"][iri])
        if (
            self.kinds.get(iri, "Class") == "Class"
            or ":" in name
            or not _WORD.fullmatch(name)
            or name in ids.shorthands
        ):
            return
        for xref in sorted(self._texts["xref"].get(iri, ())):
            is_rivalled = any(other != xref and other.startswith(PREFERRED) for other in self._xrefs[iri])
            if ":" in xref and _WORD.fullmatch(xref) and ids.iri(xref) == iri and not is_rivalled:
                self[iri], ids.shorthands[name] = name, xref
                return
