"""The data value that a literal denotes."""

import base64
import math
import re
import struct
from decimal import Decimal
from fractions import Fraction
from typing import Any

from owl_lite_reasoner.model.datatypes import temporal
from owl_lite_reasoner.model.vocabulary import OWL, RDF, RDFS, XSD

# The name of a space and a key within it. The spaces are disjoint, and equal tuples are the same data value.
Value = tuple[str, Any]

INTEGER_BOUNDS: dict[str, tuple[float, float]] = {
    "integer": (-math.inf, math.inf),
    "nonNegativeInteger": (0, math.inf),
    "positiveInteger": (1, math.inf),
    "nonPositiveInteger": (-math.inf, 0),
    "negativeInteger": (-math.inf, -1),
    **{
        name: bounds
        for signed, bits in {"long": 64, "int": 32, "short": 16, "byte": 8}.items()
        for name, bounds in [
            (signed, (-(2 ** (bits - 1)), 2 ** (bits - 1) - 1)),
            ("unsigned" + signed.title(), (0, 2**bits - 1)),
        ]
    },
}
STRING_PATTERNS = {
    "normalizedString": r"[^\t\n\r]*",
    "token": r"(\S+( \S+)*)?",
    "language": r"[a-zA-Z]{1,8}(-[a-zA-Z0-9]{1,8})*",
    "NMTOKEN": r"\c+",
    "Name": r"\i\c*",
    **dict.fromkeys(["NCName", "ID", "IDREF", "ENTITY"], r"[\i-[:]][\c-[:]]*"),
}
DURATIONS = ("duration", "dayTimeDuration", "yearMonthDuration")
LANGUAGE_MARK = "\0"  # between the text and the tag of a tagged string; no XML string holds it
_XSD_TYPES = [
    *INTEGER_BOUNDS, *STRING_PATTERNS, *temporal.FORMS, *DURATIONS,
    "decimal", "float", "double", "boolean", "string", "anyURI", "hexBinary", "base64Binary", "dateTimeStamp",
]  # fmt: skip

# The datatypes that are understood, from IRI to local name.
DATATYPES = {
    namespace + name: name
    for namespace, names in {
        XSD: _XSD_TYPES,
        OWL: ["real", "rational"],
        RDF: ["PlainLiteral", "langString", "XMLLiteral"],
        RDFS: ["Literal"],
    }.items()
    for name in names
}
_INTEGER = re.compile(r"[+-]?[0-9]+")
_DECIMAL = re.compile(r"[+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)")
_RATIONAL = re.compile(r"[+-]?[0-9]+/0*[1-9][0-9]*")
_FLOATING = re.compile(rf"{_DECIMAL.pattern}(?:[eE][+-]?[0-9]+)?|[+-]?INF|NaN")
_BOOLEAN = re.compile("true|false|1|0")
_UNSPACED = re.compile(r"\S*", re.ASCII)


def read_value(lexical: str, datatype: str, language: str) -> Value:
    """The value of a literal of one of the DATATYPES. Raises ValueError if the lexical form is not of that type."""
    name, text = DATATYPES[datatype], lexical.strip(" \t\n\r")
    if name == "PlainLiteral" and not language and "@" in lexical:
        lexical, _, language = lexical.rpartition("@")
    if language:
        return "langString", lexical + LANGUAGE_MARK + language.lower()
    if name in ("string", "PlainLiteral", "Literal", "normalizedString"):
        return "string", lexical
    if name in STRING_PATTERNS:
        return "string", text
    if name in INTEGER_BOUNDS:
        return "integer", int(Decimal(_matching(_INTEGER, text)))
    if name in temporal.FORMS or name == "dateTimeStamp":
        kind = name.removesuffix("Stamp")
        return moment_value(kind, temporal.read_moment(kind, text))
    if name in DURATIONS:
        return duration_value(*temporal.read_duration(text))
    match name:
        case "decimal":
            numerator, denominator = Decimal(_matching(_DECIMAL, text)).as_integer_ratio()
            return ("integer", numerator) if denominator == 1 else (name, Fraction(numerator, denominator))
        case "rational":
            return number_value(Fraction(_matching(_RATIONAL, text)))
        case "float" | "double":
            return name, ordinal(name, float(_matching(_FLOATING, text)))
        case "boolean":
            return name, int(_matching(_BOOLEAN, text) in ("true", "1"))
        case "anyURI":
            return name, text
        case "hexBinary":
            return name, bytes.fromhex(_matching(_UNSPACED, text)).decode("latin-1")
        case "base64Binary":
            return name, base64.b64decode("".join(text.split()), validate=True).decode("latin-1")
        case "XMLLiteral":
            return name, _canonical_xml(lexical)
    raise ValueError(lexical)


def write_value(value: Value) -> tuple[str, str, str]:
    """A literal for the value: its lexical form, datatype and language."""
    space, key = value
    kind = space.removeprefix("zoned ")
    if kind in temporal.FORMS:
        return (
            temporal.write_moment(kind, temporal.moment_at(kind, *(key if kind != space else (key, None)))),
            XSD + kind,
            "",
        )
    match space:
        case "integer" | "decimal":
            lexical = temporal.decimal_text(key)
        case "rational":
            return str(key), OWL + space, ""
        case "float" | "double":
            lexical = repr(number_of(value)).replace("inf", "INF").replace("nan", "NaN")
        case "boolean":
            lexical = "true" if key else "false"
        case "langString":
            text, _, language = key.rpartition(LANGUAGE_MARK)
            return text, RDF + space, language
        case "XMLLiteral":
            return key, RDF + space, ""
        case "hexBinary":
            lexical = key.encode("latin-1").hex().upper()
        case "base64Binary":
            lexical = base64.b64encode(key.encode("latin-1")).decode()
        case _:
            lexical = temporal.write_duration(*duration_of(value)) if space in DURATIONS else key
    return lexical, XSD + space, ""


def number_value(number: Fraction | int) -> Value:
    if number.denominator == 1:
        return "integer", int(number)
    terminates = pow(10, number.denominator.bit_length(), number.denominator) == 0
    return "decimal" if terminates else "rational", number


def moment_value(kind: str, moment: temporal.Moment) -> Value:
    if moment.offset is None:
        return kind, moment.place(kind)
    # In OWL 2, one instant in two time zones is two values.
    return "zoned " + kind, (moment.place(kind), moment.offset)


def duration_value(months: int, seconds: Fraction) -> Value:
    if not months:
        return "dayTimeDuration", seconds
    return ("duration", f"{months} {seconds}") if seconds else ("yearMonthDuration", months)


def duration_of(value: Value) -> tuple[int, Fraction]:
    space, key = value
    months, seconds = key.split() if space == "duration" else (0, key) if space == "dayTimeDuration" else (key, 0)
    return int(months), Fraction(seconds)


def ordinal(space: str, number: float | Fraction) -> int:
    """The rank of a floating-point number among those of its width: -0 is just below +0, and NaN above infinity."""
    if number != number:
        return ordinal(space, math.inf) + 1
    try:
        magnitude = int.from_bytes(struct.pack(">f" if space == "float" else ">d", abs(float(number))), "big")
    except OverflowError:
        magnitude = ordinal(space, math.inf)
    return magnitude if number > 0 or (not number and math.copysign(1, number) > 0) else -1 - magnitude


def number_of(value: Value) -> Fraction | float | int | None:
    space, key = value
    if space in ("float", "double"):
        code, width = (">f", 4) if space == "float" else (">d", 8)
        magnitude: float = struct.unpack(code, max(key, -1 - key).to_bytes(width, "big"))[0]
        return magnitude if key >= 0 else -magnitude
    return key if space in ("integer", "decimal", "rational") else None


def _matching(form: re.Pattern[str], text: str) -> str:
    if not form.fullmatch(text):
        raise ValueError(text)
    return text


def _canonical_xml(fragment: str) -> str:
    from xml.etree import ElementTree

    try:
        return ElementTree.canonicalize(f"<x>{fragment}</x>", with_comments=True)[3:-4]
    except ElementTree.ParseError as error:
        raise ValueError(fragment) from error
