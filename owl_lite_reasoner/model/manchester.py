"""Terms in Manchester syntax: whole for messages, and a level at a time for the writer."""

import re
from collections.abc import Callable
from functools import cache
from string import Formatter

from owl_lite_reasoner.model.grammar import CARDINALITIES, CONSTRUCTS
from owl_lite_reasoner.model.terms import Term, Terms
from owl_lite_reasoner.model.vocabulary import XSD

_MAX_LENGTH = 2000  # shared subexpressions can make the full text exponentially long

# {0} and {1} are operands, and {rest} is those that follow, joined by the separator.
_FORMS: dict[str, str | tuple[str, str]] = {
    "ObjectInverseOf": "inverse {0}",
    "ObjectPropertyChain": ("{rest}", " o "),
    "FacetRestriction": "{0} {1}",
    "DatatypeRestriction": ("{0}[{rest}]", ", "),
    "ObjectHasSelf": "{0} Self",
    "SubClassOf": "{0} SubClassOf {1}",
    "EquivalentClasses": ("{rest}", " EquivalentTo "),
    "DisjointClasses": ("DisjointClasses: {rest}", ", "),
    "DisjointUnion": ("{0} DisjointUnionOf {rest}", ", "),
    "InverseObjectProperties": "{0} InverseOf {1}",
    "DatatypeDefinition": "{0} EquivalentTo {1}",
    "HasKey": ("{0} HasKey {rest}", ", "),
    "SameIndividual": ("{rest}", " SameAs "),
    "DifferentIndividuals": ("DifferentIndividuals: {rest}", ", "),
    "ClassAssertion": "{1} Type {0}",
    "DLSafeRule": "{0} -> {1}",
    "SameIndividualAtom": "SameAs({0}, {1})",
    "DifferentIndividualsAtom": "DifferentFrom({0}, {1})",
    **dict.fromkeys(["Body", "Head"], ("{rest}", ", ")),
    **dict.fromkeys(
        ["ClassAtom", "DataRangeAtom", "ObjectPropertyAtom", "DataPropertyAtom", "BuiltInAtom"], ("{0}({rest})", ", ")
    ),
    **{
        f"{characteristic}ObjectProperty": characteristic + ": {0}"
        for characteristic in ["InverseFunctional", "Reflexive", "Irreflexive", "Symmetric", "Asymmetric", "Transitive"]
    },
}
for _sort in ("Object", "Data"):
    _FORMS |= {
        f"{_sort}IntersectionOf": ("{rest}", " and "),
        f"{_sort}UnionOf": ("{rest}", " or "),
        f"{_sort}ComplementOf": "not {0}",
        f"{_sort}OneOf": ("{{{rest}}}", ", "),
        f"{_sort}SomeValuesFrom": "{0} some {1}",
        f"{_sort}AllValuesFrom": "{0} only {1}",
        f"{_sort}HasValue": "{0} value {1}",
        f"{_sort}MinCardinality": "{0} min {number} {1}",
        f"{_sort}MaxCardinality": "{0} max {number} {1}",
        f"{_sort}ExactCardinality": "{0} exactly {number} {1}",
        f"Sub{_sort}PropertyOf": "{0} SubPropertyOf {1}",
        f"Equivalent{_sort}Properties": ("{rest}", " EquivalentTo "),
        f"Disjoint{_sort}Properties": ("DisjointProperties: {rest}", ", "),
        f"{_sort}PropertyDomain": "{0} Domain {1}",
        f"{_sort}PropertyRange": "{0} Range {1}",
        f"Functional{_sort}Property": "Functional: {0}",
        f"{_sort}PropertyAssertion": "{1} {0} {2}",
        f"Negative{_sort}PropertyAssertion": "not ({1} {0} {2})",
    }
FACETS = {XSD + "minInclusive": ">=", XSD + "minExclusive": ">", XSD + "maxInclusive": "<=", XSD + "maxExclusive": "<"}


def short_name(iri: str) -> str:
    return re.split(r"[#/:]", iri)[-1] or iri


def render(terms: Terms, root: int, name: Callable[[str], str] = short_name) -> str:
    texts: dict[int, str] = {}
    for id_ in terms.subterms([root]):
        match terms[id_]:
            case ("Literal", lexical, datatype, language):
                text = literal_text(lexical, datatype, language)
            case ("Variable", iri):
                text = "?" + short_name(iri)
            case ("AnonymousIndividual", label):
                text = "_:" + label
            case (_, str(iri)):
                text = FACETS.get(iri) or name(iri)
            case term:
                if term[0] in ("EquivalentClasses", "ObjectIntersectionOf"):  # names first, as people write them
                    term = term[0], *sorted(term[1:], key=lambda each: terms[each][0] != "Class")
                text = "".join([each if isinstance(each, str) else texts[each] for each in pieces(terms, term)])
        texts[id_] = text if len(text) <= _MAX_LENGTH else text[:_MAX_LENGTH] + "…"
    return texts[root]


def pieces(terms: Terms, term: Term) -> list[int | str]:
    """One level of a construct: text, and the operands still to be written."""
    kind, *operands = term
    number = operands.pop(0) if kind in CARDINALITIES else None
    is_nested = CONSTRUCTS[kind].category != "LogicalAxiom"
    parts = [["(", each, ")"] if is_nested and _is_compound(terms[each][0]) else [each] for each in operands]
    entry = _FORMS[kind]
    form, separator = (entry, "") if isinstance(entry, str) else entry
    found: list[int | str] = []
    for text, field in _fields(form):
        found.append(text)
        if field == "rest":
            found += [piece for part in parts[form.count("{0}") :] for piece in (separator, *part)][1:]
        elif field:
            found += [str(number)] if field == "number" else parts[int(field)]
    return found


@cache
def _fields(form: str) -> list[tuple[str, str | None]]:
    return [(text, field) for text, field, *_ in Formatter().parse(form)]


def _is_compound(kind: str) -> bool:
    is_expression = kind in CONSTRUCTS and CONSTRUCTS[kind].category in ("ClassExpression", "DataRange")
    return is_expression and not kind.endswith(("OneOf", "Restriction"))


def literal_text(lexical: str, datatype: str, language: str) -> str:
    if datatype in (XSD + "integer", XSD + "boolean") and re.fullmatch(r"-?\d+|true|false", lexical):
        return lexical
    if language:
        return f"{quoted(lexical)}@{language}"
    return quoted(lexical) if datatype == XSD + "string" else f"{quoted(lexical)}^^{short_name(datatype)}"


def quoted(text: str) -> str:
    return '"' + text.replace("\\", "\\\\").replace('"', '\\"') + '"'
