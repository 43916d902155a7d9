"""What the identifiers of one OBO document stand for."""

from owl_lite_reasoner.adapters.files.document import STANDARD_PREFIXES
from owl_lite_reasoner.adapters.files.obo.lines import unescaped
from owl_lite_reasoner.model.names import OBO, obo_iri

PREFERRED = ("BFO:", "RO:")  # among the xrefs of a relation, as what its name is short for


def ontology_iri(name: str) -> str:
    return name if ":" in name else f"{OBO}{name}.owl"


def version_iri(name: str, version: str) -> str:
    return f"{OBO}{name}/{version}/{name}.owl"


class Identifiers:
    def __init__(self, ontology: str | None = None) -> None:
        name = ontology or "TEMP"
        self.local = name + "#" if ":" in name else f"{OBO}{name}#"  # for identifiers without a prefix
        self.spaces = dict(STANDARD_PREFIXES)
        self.shorthands: dict[str, str] = {}  # such as part_of for BFO:0000050

    def iri(self, id_: str) -> str:
        prefix, colon, local = unescaped(self.shorthands.get(id_, id_)).partition(":")
        if not colon:
            return self.local + prefix
        if local.startswith("//") or prefix == "urn":
            return f"{prefix}:{local}"
        return self.spaces[prefix] + local if prefix in self.spaces else obo_iri(prefix, local)
