"""What RDF/XML and OWL/XML share: a parser that fetches nothing, and errors with their line."""

from dataclasses import dataclass, field
from xml.parsers import expat

from owl_lite_reasoner.adapters.files.content import Content
from owl_lite_reasoner.adapters.files.document import Unreadable
from owl_lite_reasoner.budget import Budget
from owl_lite_reasoner.errors import InputError

NAMESPACE = "http://www.w3.org/XML/1998/namespace "  # as it comes before the name of xml:base
_CHUNK = 1 << 18
_CUT_SHORT = {
    expat.errors.codes[name] for name in (expat.errors.XML_ERROR_NO_ELEMENTS, expat.errors.XML_ERROR_UNCLOSED_TOKEN)
}


class _Found(Exception):
    pass


@dataclass
class Root:
    """The root element, and what is declared before it and on it."""

    name: str = ""
    attributes: dict[str, str] = field(default_factory=dict)
    offset: int = 0
    namespaces: dict[str, str] = field(default_factory=dict)
    entities: dict[str, str] = field(default_factory=dict)


def new_parser(prefixes: dict[str, str] | None, entities: dict[str, str] | None = None) -> "expat.XMLParserType":
    """The dictionaries get what is declared. With no `prefixes`, names come as written. expat limits entity expansion."""

    def declare(name: str, is_parameter: bool, value: str | None, *_: object) -> None:
        if value is None:
            raise Unreadable(f"the entity {name} is external, and external entities are never read")
        if entities is not None and not is_parameter:
            entities.setdefault(name, value)

    parser = expat.ParserCreate(namespace_separator=None if prefixes is None else " ")
    parser.EntityDeclHandler, parser.buffer_text = declare, True
    if prefixes is not None:
        parser.namespace_prefixes = True
        parser.StartNamespaceDeclHandler = lambda prefix, iri: prefixes.setdefault(prefix or "", iri or "")
    return parser


def parse(parser: "expat.XMLParserType", content: Content, budget: Budget) -> None:
    data = content.data
    try:
        for at in range(0, len(data), _CHUNK):
            budget.report("reading", at, len(data))
            parser.Parse(data[at : at + _CHUNK], at + _CHUNK >= len(data))
    except expat.ExpatError as error:
        if error.code == expat.errors.codes[expat.errors.XML_ERROR_NO_MEMORY]:
            raise MemoryError from None
        cause = (
            "the XML ends too soon; it may be cut short" if error.code in _CUT_SHORT else expat.ErrorString(error.code)
        )
        raise InputError(cause, content.name, error.lineno) from None
    except (Unreadable, UnicodeError) as error:
        raise InputError(str(error), content.name, parser.CurrentLineNumber) from None


def root_element(content: Content, budget: Budget, prefixes: dict[str, str] | None) -> Root:
    def found(name: str, attributes: dict[str, str]) -> None:
        root.name, root.attributes, root.offset = name, attributes, parser.CurrentByteIndex
        raise _Found

    root = Root()
    parser = new_parser(None if prefixes is None else root.namespaces, root.entities)
    parser.StartElementHandler = found
    try:
        parse(parser, content, budget)
    except _Found:
        if prefixes is not None:
            prefixes.update(root.namespaces | prefixes)
        return root
    raise InputError("the XML has no root element", content.name, 1)


def split(name: str) -> tuple[str, str]:
    """The namespace and the local name."""
    parts = name.split(" ")
    return (parts[0], parts[1]) if len(parts) > 1 else ("", name)
