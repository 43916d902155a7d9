"""RDF terms in SQL over owlready2's quadstore: a value column and, for a literal, a datatype column."""

from collections.abc import Iterable
from typing import Any, NamedTuple

from owl_lite_reasoner.adapters.sql.quadstore.literals import stored_value
from owl_lite_reasoner.errors import InputError
from owl_lite_reasoner.model.datatypes.values import INTEGER_BOUNDS, STRING_PATTERNS
from owl_lite_reasoner.model.terms import Term
from owl_lite_reasoner.model.vocabulary import RDF, XSD

# The datatypes whose values can be equal.
FAMILIES = {
    "decimal": [XSD + name for name in ("decimal", *INTEGER_BOUNDS)],
    "string": [RDF + "PlainLiteral", *(XSD + name for name in ("string", *STRING_PATTERNS))],
    "dateTime": [XSD + "dateTime", XSD + "dateTimeStamp"],
    **{name: [XSD + name] for name in ("float", "double", "boolean", "date")},
}


class Columns(NamedTuple):
    """`datatype` is None if it is sure to be a resource, and its column is NULL where it happens to be one."""

    value: str
    datatype: str | None = None
    is_optional: bool = False

    @property
    def family(self) -> str:
        if self.datatype is None:
            return "'iri'"
        known = f"(SELECT family FROM families WHERE datatype = {self.datatype})"
        return f"COALESCE({known}, replace(lower({self.datatype}), '_', '-'), 'iri')"

    @property
    def text(self) -> str:
        """The IRI, or the literal's value."""
        iri = name_of(self.value)
        return iri if self.datatype is None else f"CASE WHEN {self.datatype} IS NULL THEN {iri} ELSE {self.value} END"


def quoted(value: Any) -> str:
    if isinstance(value, str):
        if "\0" in value or any("\ud800" <= char <= "\udfff" for char in value):
            raise InputError(f"{value!r} holds a character that no IRI or literal can")
        return "'" + value.replace("'", "''") + "'"
    return repr(value).replace("inf", "9e999")


def storid(iri: str) -> str:
    return f"(SELECT storid FROM resources WHERE iri = {quoted(iri)})"


def among(column: str, iris: Iterable[str]) -> str:
    listed = list(iris)
    if len(listed) == 1:
        return f"{column} = {storid(listed[0])}"
    return f"{column} IN (SELECT storid FROM resources WHERE iri IN ({', '.join(map(quoted, listed))}))"


def name_of(column: str) -> str:
    return f"COALESCE((SELECT iri FROM resources WHERE storid = {column}), {column})"


def constant(term: Term) -> Columns:
    """An IRI that the store does not have stands for itself, as text."""
    if term[0] == "IRI":
        return Columns(f"COALESCE({storid(term[1])}, {quoted(term[1])})")
    _, lexical, datatype, language = term
    return Columns(
        quoted(stored_value(lexical, datatype)),
        quoted("@" + language) if language else constant(("IRI", datatype)).value,
    )


def same(a: Columns, b: Columns) -> str:
    """The same resource or the same data value."""
    if a.datatype is None or b.datatype is None:
        literal = a.datatype or b.datatype
        return f"{a.value} = {b.value}" + (f" AND {literal} IS NULL" if literal else "")
    # The forms of a Boolean are listed, and not compared through a function, so that an index can be used.
    respelt = (
        f"CASE {b.value} WHEN 'true' THEN '1' WHEN '1' THEN 'true' WHEN 'false' THEN '0' WHEN '0' THEN 'false' END"
    )
    return f"{a.value} IN ({b.value}, {respelt}) AND {a.family} = {b.family} AND ({a.value} = {b.value} OR {b.family} = 'boolean')"


def families_table() -> str:
    rows = ", ".join(f"({quoted(iri)}, '{family}')" for family, iris in FAMILIES.items() for iri in iris)
    known = f"SELECT COALESCE(storid, column1), column2 FROM (VALUES {rows}) LEFT JOIN resources ON iri = column1"
    return f"families(datatype, family) AS ({known} UNION ALL SELECT 0, 'string')"
