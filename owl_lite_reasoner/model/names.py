"""The short ways in which documents write an IRI: prefixed names, and the identifiers of OBO."""

import re
from dataclasses import dataclass, field

from owl_lite_reasoner.model.vocabulary import OWL, RDF, RDFS, XSD

OBO = "http://purl.obolibrary.org/obo/"


def obo_iri(prefix: str, local: str) -> str:
    """The IRI of an identifier such as GO:0008150, as OWLAPI makes it."""
    if local.isalnum():
        return f"{OBO}{prefix}_{local}"
    encoded = re.sub(r"[^\w.*\x80-\U0010ffff-]", lambda match: f"%{ord(match[0]):02X}", local)
    return f"{OBO}{prefix}{'#' * ('_' in local)}_{encoded}"


@dataclass
class Abbreviations:
    """Documents may give one prefix several meanings, and each is kept."""

    prefixes: dict[str, set[str]] = field(
        default_factory=lambda: {"owl": {OWL}, "rdf": {RDF}, "rdfs": {RDFS}, "xsd": {XSD}}
    )
    aliases: dict[str, set[str]] = field(default_factory=dict)  # such as OBO's part_of for BFO:0000050

    def add(self, prefixes: dict[str, str], aliases: dict[str, str]) -> None:
        for known, new in [(self.prefixes, prefixes), (self.aliases, aliases)]:
            for name, iri in new.items():
                known.setdefault(name, set()).add(iri)

    def expansions(self, name: str) -> list[str]:
        prefix, colon, local = name.partition(":")
        if not colon:
            return sorted(self.aliases.get(name, ()))
        return sorted({*(namespace + local for namespace in self.prefixes.get(prefix, ())), obo_iri(prefix, local)})
