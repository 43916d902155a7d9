"""Literals as the quadstore holds them: a SQLite value, and a datatype's storid, "@language" or 0."""

import math
import re
from collections.abc import Mapping
from decimal import Decimal
from fractions import Fraction
from typing import Any

from owl_lite_reasoner.adapters.rdf.triples import Literal
from owl_lite_reasoner.model.datatypes.temporal import DAY, write_duration
from owl_lite_reasoner.model.datatypes.values import DATATYPES, INTEGER_BOUNDS
from owl_lite_reasoner.model.vocabulary import RDF, XSD

_FRACTIONAL = ("decimal", "float", "double")


def read_literal(value: Any, datatype: Any, iris: Mapping[int, str]) -> Literal:
    if isinstance(datatype, str) and datatype.startswith("@") and len(datatype) > 1:
        return str(value), RDF + "langString", datatype[1:].lower().replace("_", "-")
    try:
        iri = iris[datatype]
    except KeyError:
        iri = XSD + "string"
    name = DATATYPES.get(iri)
    if value is None or (isinstance(value, float) and math.isinf(value)):
        # SQLite turns NaN into NULL, and owlready2 stores every Python float as a decimal, even one that is none.
        lexical = "NaN" if value is None else "INF" if value > 0 else "-INF"
        return lexical, iri if name == "float" else XSD + "double", ""
    if isinstance(value, float):
        # ConstrainedDatatype gives a bound the type that it restricts, even if that is int.
        return f"{Decimal(repr(value)):f}", XSD + "decimal" if name == "real" or name in INTEGER_BOUNDS else iri, ""
    if name == "dateTime":
        # ConstrainedDatatype leaves the spelling of a bound to sqlite3, which puts a space for the T.
        return re.sub(r"(?<=-\d\d) (?=\d\d:)", "T", str(value)), iri, ""
    if name == "duration" and (match := re.fullmatch(r"P(-?\d+)D([\d.]+(?:e-\d+)?)S", str(value))):
        # A timedelta is written without the T, and only its days have a sign.
        return write_duration(0, int(match[1]) * DAY + Fraction(match[2])), iri, ""
    return str(value), iri, ""


def stored_value(lexical: str, datatype: str) -> Any:
    """What owlready2's own parsers would store, except that digits SQLite cannot hold stay text."""
    name = DATATYPES.get(datatype)
    try:
        if name in INTEGER_BOUNDS and abs(number := int(lexical)) < 2**63:
            return number
        if name in _FRACTIONAL and lexical != "NaN":
            is_exact = name != "decimal" or Decimal(repr(float(lexical))) == Decimal(lexical)
            return float(lexical) if is_exact else lexical
    except (ValueError, ArithmeticError):
        pass
    return lexical
