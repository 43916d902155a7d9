"""The syntaxes that a whole document can be written in. Each writer is sorted, and gives the same bytes every time."""

import sys
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

from owl_lite_reasoner.adapters.files.atomic import COMPRESSIONS, replacing
from owl_lite_reasoner.adapters.files.document import Unreadable
from owl_lite_reasoner.adapters.files.whole import WholeDocument
from owl_lite_reasoner.adapters.files.writers.functional import write_functional
from owl_lite_reasoner.adapters.files.writers.jsonld import write_json_ld
from owl_lite_reasoner.adapters.files.writers.manchester import write_manchester
from owl_lite_reasoner.adapters.files.writers.ntriples import write_ntriples
from owl_lite_reasoner.adapters.files.writers.obo.stanzas import write_obo
from owl_lite_reasoner.adapters.files.writers.owlxml import write_owl_xml
from owl_lite_reasoner.adapters.files.writers.rdfxml import write_rdf_xml
from owl_lite_reasoner.adapters.files.writers.turtle import write_turtle
from owl_lite_reasoner.budget import paused_collector
from owl_lite_reasoner.errors import InputError

STANDARD_OUTPUT = Path("-")


class Syntax(NamedTuple):
    extensions: tuple[str, ...]
    writer: Callable[[WholeDocument], Iterator[str]]  # raises Unreadable for what the syntax cannot hold


SYNTAXES = {
    "rdfxml": Syntax((".owl", ".rdf", ".xml"), write_rdf_xml),
    "turtle": Syntax((".ttl",), write_turtle),
    "ntriples": Syntax((".nt",), write_ntriples),
    "jsonld": Syntax((".jsonld",), write_json_ld),
    "functional": Syntax((".ofn",), write_functional),
    "owlxml": Syntax((".owx",), write_owl_xml),
    "manchester": Syntax((".omn",), write_manchester),
    "obo": Syntax((".obo",), write_obo),
}


def syntax_of(path: Path, name: str | None = None) -> Syntax:
    """The one that is named, if only by its extension, or else that of the path."""
    by_extension = {extension: syntax for syntax in SYNTAXES.values() for extension in syntax.extensions}
    if name is not None:
        if not (named := SYNTAXES.get(name.lower()) or by_extension.get("." + name.lower())):
            raise InputError(f"the syntax must be one of {', '.join(SYNTAXES)}, not {name!r}")
        return named
    if path == STANDARD_OUTPUT:
        raise InputError(f"standard output has no extension; name one of {', '.join(SYNTAXES)} with --to")
    suffix = Path(path.stem).suffix if path.suffix.lower() in COMPRESSIONS else path.suffix
    if suffix.lower() not in by_extension:
        raise InputError(f"the extension must be one of {', '.join(by_extension)}, which names the syntax", str(path))
    return by_extension[suffix.lower()]


@paused_collector()
def write(document: WholeDocument, path: Path, syntax: Syntax | None = None) -> None:
    """All at once, or not at all."""
    writer = (syntax or syntax_of(path)).writer
    if path == STANDARD_OUTPUT:
        try:
            sys.stdout.buffer.writelines(list(map(str.encode, writer(document))))
        except Unreadable as error:
            raise InputError(str(error), "standard output") from None
        return
    with replacing(path) as file:
        file.writelines(map(str.encode, writer(document)))
