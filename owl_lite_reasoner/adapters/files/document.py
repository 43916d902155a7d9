"""What a document says besides its triples, and what the readers of all syntaxes share."""

import re
from dataclasses import dataclass, field
from urllib.parse import urljoin

from owl_lite_reasoner.model.grammar import MAX_NESTING
from owl_lite_reasoner.model.terms import Term
from owl_lite_reasoner.model.vocabulary import OWL, RDF, RDFS, SWRL, SWRLB, XSD

STANDARD_PREFIXES = {
    "owl": OWL,
    "rdf": RDF,
    "rdfs": RDFS,
    "xsd": XSD,
    "swrl": SWRL,
    "swrlb": SWRLB,
    "xml": "http://www.w3.org/XML/1998/namespace",
}
LABEL = RDFS + "label"
TOO_DEEP = f"expressions are nested deeper than the limit of {MAX_NESTING:,}"

_TEXT_TYPES = (None, RDF + "PlainLiteral", RDF + "langString")
_LANGUAGE_TAG = re.compile(r"[A-Za-z]+(?:-[A-Za-z0-9]+)*")
_NOT_IN_BRACKETS = re.compile(r"[<>\\\n\r]")
_SCHEME = re.compile(r"[A-Za-z][A-Za-z0-9+.-]*:")


class Unreadable(Exception):
    """The text at hand breaks the syntax. The parser adds the place."""


@dataclass
class Document:
    iri: str | None = None
    version: str | None = None
    imports: list[str] = field(default_factory=list)
    prefixes: dict[str, str] = field(default_factory=dict)
    aliases: dict[str, str] = field(default_factory=dict)  # other names that it has for IRIs
    annotations: list[int] = field(default_factory=list)
    axioms: list[int] = field(default_factory=list)
    scope: str = ""  # what the labels of its anonymous individuals begin with


class Labels(dict[str, tuple[str, str]]):
    """One label and its language for each IRI: an English or untagged one if there is any."""

    def offer(self, iri: str, text: str, language: str) -> None:
        if iri not in self or _preference(text, language) < _preference(*self[iri]):
            self[iri] = text, language


def _preference(text: str, language: str) -> tuple[bool, str, str]:
    return language[:2] not in ("", "en"), language, text


def resolve(base: str, reference: str) -> str:
    if reference.startswith(("http:", "https:")) or _SCHEME.match(reference):
        return reference
    path, hash_, fragment = reference.partition("#")
    base = base.partition("#")[0]
    try:
        return (urljoin(base, path) if path else base) + hash_ + fragment
    except ValueError:
        raise Unreadable(f"{reference!r} cannot be resolved against {base!r}") from None


def bracketed(iri: str) -> str:
    """For a writer that has no escapes, where these characters would end the IRI and begin something else."""
    if found := _NOT_IN_BRACKETS.search(iri):
        raise Unreadable(
            f"this syntax cannot hold the {found[0]!r} in the IRI {iri!r}; write JSON-LD (.jsonld) instead"
        )
    return f"<{iri}>"


def language_tag(written: str) -> str:
    """A tag that every syntax can hold, also for a slip such as en_US."""
    if not written or _LANGUAGE_TAG.fullmatch(written):
        return written.lower()
    tag = "-".join(re.findall("[a-z0-9]+", written.lower()))
    return "x-" + tag if tag[:1].isdigit() else tag


def literal(lexical: str, datatype: str | None, language: str | None) -> Term:
    if datatype == RDF + "PlainLiteral" and not language:
        text, at, tag = lexical.rpartition("@")
        if at and (not tag or _LANGUAGE_TAG.fullmatch(tag)):  # and so not an e-mail address
            lexical, language = text, tag
    if language and (tag := language_tag(language)):
        return "Literal", lexical, RDF + "langString", tag
    return "Literal", lexical, XSD + "string" if datatype in _TEXT_TYPES else datatype, ""
