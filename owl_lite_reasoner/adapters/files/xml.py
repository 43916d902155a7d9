"""What RDF/XML and OWL/XML share: a parser that fetches nothing, and errors with their line."""

from collections import deque
from collections.abc import Iterator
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


def new_parser(namespaces: bool = True) -> "expat.XMLParserType":
    """Names come as the namespace, a space and the local name, or else as written. expat limits entity expansion."""

    def refuse(name: str, is_parameter: bool, value: str | None, *_: object) -> None:
        if value is None:
            raise Unreadable(f"the entity {name} is external, and external entities are never read")

    parser = expat.ParserCreate(namespace_separator=" " if namespaces else None)
    parser.EntityDeclHandler = refuse
    return parser


def parse(parser: "expat.XMLParserType", content: Content, budget: Budget) -> None:
    deque(parse_in_steps(parser, content, budget), maxlen=0)


def parse_in_steps(parser: "expat.XMLParserType", content: Content, budget: Budget) -> Iterator[None]:
    data = content.data
    try:
        for at in range(0, len(data), _CHUNK):
            budget.report("reading", at, len(data))
            parser.Parse(data[at : at + _CHUNK], at + _CHUNK >= len(data))
            yield
    except expat.ExpatError as error:
        if error.code == expat.errors.codes[expat.errors.XML_ERROR_NO_MEMORY]:
            raise MemoryError from None
        cause = (
            "the XML ends too soon; it may be cut short" if error.code in _CUT_SHORT else expat.ErrorString(error.code)
        )
        raise InputError(cause, content.name, error.lineno) from None
    except (Unreadable, UnicodeError) as error:
        raise InputError(str(error), content.name, parser.CurrentLineNumber) from None


def root_element(content: Content, budget: Budget) -> tuple[str, str, dict[str, str]]:
    """The namespace, the local name and the attributes."""

    def found(name: str, attributes: dict[str, str]) -> None:
        raise _Found(*name.rpartition(" ")[::2], attributes)

    parser = new_parser()
    parser.StartElementHandler = found
    try:
        parse(parser, content, budget)
    except _Found as root:
        return root.args[0], root.args[1], root.args[2]
    raise InputError("the XML has no root element", content.name, 1)
