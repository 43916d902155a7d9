"""The clauses that say an axiom or an annotation in OBO, so that a reader gets exactly that one back."""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from owl_lite_reasoner.adapters.files.obo import tags
from owl_lite_reasoner.adapters.files.obo.lines import escaped, escaped_xref, quoted
from owl_lite_reasoner.adapters.files.writers.obo.spelling import WORD, NotHeld, Spelling
from owl_lite_reasoner.model.terms import Terms
from owl_lite_reasoner.model.vocabulary import XSD

_STRUCTURAL = {
    "data-version", "import", "idspace", "ontology", "owl-omits", "owl-axioms", "property_value", "relationship", "synonym",
    "holds_over_chain", "transitive_over", "equivalent_to_chain", *tags.CONNECTIVES, *tags.DEFINITIONS,
}.union(*tags.AXIOMS.values())  # fmt: skip
# For the header and each kind of stanza, the tags of annotation properties.
_TAGS = {
    stanza: {tags.property_of(tag): tag for tag in (*order, *(tags.SCOPES if stanza else ())) if tag not in _STRUCTURAL}
    for stanza, order in tags.ORDER.items()
}
_QUALIFIERS = {iri: tag for tag, (iri, _) in tags.VOCABULARY.items() if tag != "remark"}
_RELATING = {kind: tag for axioms in tags.AXIOMS.values() for tag, kind in axioms.items()}
_CHARACTERISTICS = {kind: tag for tag, kind in tags.CHARACTERISTICS.items()}
_CONNECTIVES = {kind: tag for tag, kind in tags.CONNECTIVES.items()}
# Many tools ignore qualifiers, so only those restrictions are written which imply the existential one.
_CARDINALITIES = {kind: name for name, kind in tags.CARDINALITIES.items() if name != "maxCardinality"}
# OWLAPI refuses a property_value with a datatype that it does not know.
_DATATYPES = {
    XSD + name: "xsd:" + name
    for name in ("string", "boolean", "decimal", "integer", "int", "long", "nonNegativeInteger", "positiveInteger",
                 "double", "float", "anyURI", "dateTime")
}  # fmt: skip
_TRIMMED = re.compile(r"\S(?:.*\S)?", re.DOTALL)
_SHAPES = {
    tag: re.compile(shape)
    for shape, group in {
        WORD: ("namespace", "default-namespace", "alt_id", "replaced_by", "consider", "disjoint_over"),
        r"\d\d:\d\d:\d{4} \d\d:\d\d": ("date",),
        r"\d{4}-\d\d-\d\d(?:T\d\d:\d\d:\d\d(?:\.\d+)?(?:Z|[+-]\d\d:\d\d)?)?": ("creation_date",),
        r"\w+": tags.MACROS,
        rf"\w+ {WORD}": [tag for tag in tags.MACROS if tag.endswith("relationship")],
        rf"\w+ {WORD} {WORD}": [tag for tag in tags.MACROS if tag.endswith("differentia")],
    }.items()
    for tag in group
}


class Entry(NamedTuple):
    """What one statement adds to the header or a stanza."""

    tag: str
    values: Sequence[str]  # one for each line
    statement: int
    uses: Sequence[str] = ()  # the tags in it that stand for annotation properties


class Clauses:
    """The methods raise NotHeld for what OBO cannot say."""

    def __init__(self, terms: Terms, spelling: Spelling) -> None:
        self._terms, self._ids = terms, spelling
        self._uses: list[str] = []

    def of_axiom(self, statement: int, may_tag: bool = True) -> tuple[str, Entry]:
        """With the IRI of its stanza. Unless `may_tag`, an annotation is a property_value."""
        terms, self._uses = self._terms, []
        axiom, *notes = terms[statement][1:] if terms[statement][0] == "Annotated" else (statement,)
        match terms[axiom]:
            case "AnnotationAssertion", property_, about, value if terms[about][0] == "IRI":
                if not (entity := self._ids.kinds.get(subject := terms.iri(about))):
                    raise NotHeld
                tag = _TAGS[tags.STANZAS[entity]].get(terms.iri(property_)) if may_tag else None
                if tag == "is_metadata_tag" and entity == "ObjectProperty" and terms[value][1] == "true":
                    tag = None
                tag, text = self._annotation(tag, property_, value, notes)
                values = [text]
            case _:
                owner, tag, values = self._logical(axiom, notes)
                if self._ids.kinds.get(subject := terms[owner][1]) != terms[owner][0]:
                    raise NotHeld
        self._ids[subject]  # its stanza needs an id
        return subject, Entry(tag, values, statement, self._uses)

    def of_annotation(self, statement: int, may_tag: bool = True) -> Entry:
        """Of the ontology. The header has no qualifiers."""
        (_, property_, value, *notes), self._uses = self._terms[statement], []
        if notes:
            raise NotHeld
        tag = _TAGS[""].get(self._terms.iri(property_)) if may_tag else None
        tag, text = self._annotation(tag, property_, value, [])
        return Entry(tag, [text], statement, self._uses)

    def text(self, value: int) -> str | None:
        term = self._terms[value]
        return term[1] if term[0] == "Literal" and term[2] == XSD + "string" else None

    def comment(self, iris: Iterable[str]) -> str:
        ids = self._ids
        names = [ids.labels[iri][0] for iri in iris if iri in ids.labels and ids[iri] not in ids.identifiers.shorthands]
        return " ".join([" !", *words]) if (words := " ".join(names).split()) else ""

    def _logical(self, axiom: int, notes: list[int]) -> tuple[int, str, list[str]]:
        """The entity in whose stanza it belongs, the tag and the values."""
        terms = self._terms
        match terms[axiom]:
            case kind, property_ if kind in _CHARACTERISTICS:
                return property_, _CHARACTERISTICS[kind], ["true" + self._qualifiers(notes)]
            case "SubClassOf", left, right:
                owner, context = self._in_context(left)
                tag = "is_a" if terms[right][0] == "Class" else "relationship"
                return owner, tag, [self._expression(right, notes, context)]
            case "SubObjectPropertyOf", chain, owner if terms[chain][0] == "ObjectPropertyChain":
                links, mark = terms[chain][1:], self._take(notes, tags.REVERSIBLE, "true")
                if len(links) != 2:
                    raise NotHeld
                if links[0] == owner and mark is None:
                    return owner, "transitive_over", [self._line(links[1:], notes)]
                return owner, "equivalent_to_chain" if mark else "holds_over_chain", [self._line(links, notes)]
            case kind, first, second if kind in _RELATING:
                if kind.startswith(("Equivalent", "Disjoint")):
                    first, second = sorted((first, second), key=self._precedence)
                if kind == "EquivalentClasses" and terms[second][0] in _CONNECTIVES and len(terms[second]) > 2:
                    # The genus comes first, and carries the annotations.
                    parts = sorted(terms[second][1:], key=lambda e: (terms[e][0] != "Class", self._expression(e, [])))
                    lines = [self._expression(part, [] if at else notes) for at, part in enumerate(parts)]
                    if terms[second][0] == "ObjectUnionOf" and terms[parts[-1]][0] != "Class":
                        raise NotHeld
                    return first, _CONNECTIVES[terms[second][0]], lines
                return first, _RELATING[kind], [self._line([second], notes)]
        raise NotHeld

    def _precedence(self, operand: int) -> tuple[bool, bool, str]:
        """Which side of a symmetric axiom states it: rather one that had a stanza before."""
        kind, iri = self._terms[operand][:2]
        is_entity = self._ids.kinds.get(iri) == kind
        return not is_entity, iri not in self._ids.with_id, iri if is_entity else ""

    def _in_context(self, left: int) -> tuple[int, list[tuple[str, str]]]:
        terms = self._terms
        if terms[left][0] == "ObjectIntersectionOf" and len(terms[left]) == 3:
            owner, other = sorted(terms[left][1:], key=lambda each: terms[each][0])
            if terms[other][0] == "ObjectSomeValuesFrom":
                relation, filler = (self._ids[self._iri(each)] for each in terms[other][1:])
                return owner, [("gci_filler", filler), ("gci_relation", relation)]
        return left, []

    def _expression(self, expression: int, notes: list[int], context: Sequence[tuple[str, str]] = ()) -> str:
        kind, *operands = self._terms[expression]
        if kind == "Class":
            return self._line([expression], notes, context)
        if kind in _CARDINALITIES and operands[0]:
            context = [*context, (_CARDINALITIES[kind], str(operands.pop(0)))]
        elif kind not in ("ObjectSomeValuesFrom", "ObjectHasValue") or (kind == "ObjectHasValue") != (
            self._iri(operands[0]) in self._ids.class_level
        ):
            raise NotHeld
        if self._ids.kinds.get(self._iri(operands[0])) == "AnnotationProperty":
            raise NotHeld
        return self._line(operands, notes, context)

    def _line(self, entities: Sequence[int], notes: list[int], context: Sequence[tuple[str, str]] = ()) -> str:
        iris = [self._iri(each) for each in entities]
        return " ".join([self._ids[iri] for iri in iris]) + self._qualifiers(notes, context) + self.comment(iris)

    def _iri(self, entity: int) -> str:
        if self._terms[entity][0] not in tags.STANZAS:
            raise NotHeld
        return self._terms.iri(entity)

    def _annotation(self, tag: str | None, property_: int, value: int, notes: list[int]) -> tuple[str, str]:
        if tag and (text := self._tagged(tag, value, notes)) is not None:
            self._uses.append(tag)
            return "synonym" if tag in tags.SCOPES else tag, text + self._qualifiers(notes)
        match self._terms[value]:
            case "IRI", iri:
                text = self._ids[iri]
            case "Literal", lexical, datatype, _ if datatype in _DATATYPES:
                text = f"{quoted(lexical)} {_DATATYPES[datatype]}"
            case _:
                raise NotHeld
        return "property_value", f"{self._ids[self._terms.iri(property_)]} {text}{self._qualifiers(notes)}"

    def _tagged(self, tag: str, value: int, notes: list[int]) -> str | None:
        """The value in the form that its tag requires. The annotations that are part of that leave `notes`."""
        term, text = self._terms[value], self.text(value)
        if tag == "subset":
            return self._ids[term[1]] if term[0] == "IRI" else None
        if tag in tags.FLAGS:
            # These would be read as an axiom, or change how other lines are read.
            has_effect = tag in tags.CHARACTERISTICS or (tag in ("is_metadata_tag", "is_class_level") and notes)
            allowed = ("false",) if has_effect else ("false", "true")
            return term[1] if term[2:3] == (XSD + "boolean",) and term[1] in allowed else None
        if text is None:
            return None
        if tag in tags.SCOPES:
            return f"{quoted(text)} {tag}{self._synonym_type(notes)} {self._xrefs(notes)}"
        if tag in tags.WITH_XREFS:
            return f"{quoted(text)} {self._xrefs(notes)}"
        if not _SHAPES.get(tag, _TRIMMED).fullmatch(text):
            return None
        return self._xref(text, notes) if tag == "xref" else escaped(text)

    def _synonym_type(self, notes: list[int]) -> str:
        terms = self._terms
        types = [(terms[terms[note][2]], note) for note in notes if self._is(note, "has_synonym_type")]
        if not (named := [(value[1], note) for value, note in types if value[0] == "IRI" and len(terms[note]) == 3]):
            return ""
        iri, note = min(named)
        notes.remove(note)
        self._uses.append("has_synonym_type")
        return " " + self._ids[iri]

    def _xrefs(self, notes: list[int]) -> str:
        listed = []
        for note in [each for each in notes if self._is(each, "xref")]:
            _, _, value, *nested = self._terms[note]
            if (text := self.text(value)) and text == text.strip():
                listed.append(self._xref(text, nested))
                if nested:
                    raise NotHeld
                notes.remove(note)
                self._uses.append("xref")
        return f"[{', '.join(sorted(listed))}]"

    def _xref(self, text: str, notes: list[int]) -> str:
        description = self._take(notes, tags.property_of("name"))
        return escaped_xref(text) + ("" if description is None else " " + quoted(description))

    def _is(self, note: int, tag: str) -> bool:
        return self._terms.iri(self._terms[note][1]) == tags.property_of(tag)

    def _take(self, notes: list[int], property_: str, wanted: str | None = None) -> str | None:
        """Remove the first annotation that gives a plain text for the property, and return the text."""
        terms = self._terms
        found = [
            (text, note)
            for note in notes
            if len(terms[note]) == 3 and terms.iri(terms[note][1]) == property_
            if (text := self.text(terms[note][2])) is not None and wanted in (None, text)
        ]
        if not found:
            return None
        notes.remove(min(found)[1])
        return min(found)[0]

    def _qualifiers(self, notes: list[int], context: Sequence[tuple[str, str]] = ()) -> str:
        if not notes and not context:
            return ""
        pairs = list(context)
        for note in notes:
            _, property_, value, *nested = self._terms[note]
            if nested or (text := self.text(value)) is None:
                raise NotHeld
            pairs.append((self._qualifier(self._terms.iri(property_)), text))
        return " {" + ", ".join(f"{name}={quoted(text)}" for name, text in sorted(pairs)) + "}"

    def _qualifier(self, iri: str) -> str:
        name = _QUALIFIERS.get(iri) or iri.removeprefix(tags.IN_OWL)
        if tags.property_of(name) == iri and re.fullmatch(r"[\w-]+", name) and name not in tags.LOGICAL_QUALIFIERS:
            self._uses.append(name)
            return name
        if "=" in (name := self._ids[iri]) or ":" not in name:
            raise NotHeld
        return name
