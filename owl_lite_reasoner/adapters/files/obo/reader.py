"""The reader for OBO."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from typing import Any

from owl_lite_reasoner.adapters.files.builder import Builder, Operand
from owl_lite_reasoner.adapters.files.content import Content
from owl_lite_reasoner.adapters.files.document import LABEL, Unreadable, literal, resolve
from owl_lite_reasoner.adapters.files.functional import read_functional
from owl_lite_reasoner.adapters.files.obo import tags
from owl_lite_reasoner.adapters.files.obo.identifiers import PREFERRED, Identifiers, ontology_iri, version_iri
from owl_lite_reasoner.adapters.files.obo.implied import Implied
from owl_lite_reasoner.adapters.files.obo.lines import (
    QUOTED,
    Clause,
    Qualifiers,
    parse_clause,
    parse_xref,
    parse_xrefs,
    unescaped,
)
from owl_lite_reasoner.budget import Budget
from owl_lite_reasoner.errors import InputError
from owl_lite_reasoner.model.vocabulary import XSD

_ENTITIES = {"Term": "Class", "Typedef": "ObjectProperty", "Instance": "NamedIndividual"}
_CHAINS = ("transitive_over", "holds_over_chain", "equivalent_to_chain")
_LOGICAL = {"relationship", "instance_of", *_CHAINS, *tags.CHARACTERISTICS}.union(*tags.AXIOMS.values())
_OLD_SYNONYMS = {f"{scope.lower()}_synonym": scope for scope in tags.SCOPES}
_PROPERTY_VALUE = re.compile(rf"(\S+)\s+(?:{QUOTED}|(\S+))\s*(\S*)")
_WITH_XREFS = re.compile(rf"{QUOTED}([^\[]*)(?:\[(.*)\])?")
_DEFINITION = re.compile(rf"(\S+)\s+{QUOTED}\s*(\S*)")


def read_obo(content: Content, builder: Builder, budget: Budget) -> None:
    reader = _Reader(content, builder, budget)
    try:
        reader.read()
    except Unreadable as error:
        raise InputError(str(error), content.name, reader.line) from None


class _Reader:
    def __init__(self, content: Content, builder: Builder, budget: Budget) -> None:
        self._content, self._builder, self._build, self._budget = content, builder, builder.build, budget
        self.line = 0
        self._flags: defaultdict[str, set[str]] = defaultdict(set)  # the tags that are true of each relation
        # A term may be spread over several stanzas with its id, so these wait until the end.
        self._parts: defaultdict[tuple[str, str], list[Operand]] = defaultdict(list)  # of an intersection or a union
        self._notes: defaultdict[tuple[str, str], list[Operand]] = defaultdict(list)  # the annotations of those
        self._has_namespace: dict[str, bool] = {}
        self._implied, self._omitted = Implied(builder), dict[str, set[str]]()
        self._used: set[str] = set()  # the tags that stood for annotation properties

    def read(self) -> None:
        # Relations are mostly defined last, so a first pass learns what they are.
        (_, _, header), *relations = self._stanzas(only="Typedef")
        values = {clause.tag: unescaped(clause.value) for clause in header}
        self._ids = Identifiers(values.get("ontology"))
        self._iri = cache(self._ids.iri)
        for _, id_, clauses in relations:
            self._note_relation(id_, clauses)
        self._directives(header, values)
        for kind, id_, clauses in self._stanzas():
            if kind:
                self._stanza(kind, id_, clauses)
        for (subject, tag), operands in self._parts.items():
            self._budget.poll()
            whole = operands[0] if len(operands) == 1 else self._build(tags.CONNECTIVES[tag], operands)
            self._state("EquivalentClasses", *dict.fromkeys(self._notes.get((subject, tag), ())), subject, whole)
        self._builder.document.aliases = {name: self._iri(name) for name in self._ids.shorthands}
        if self._builder.is_whole:
            self._header(header)
            self._state_implied(values.get("default-namespace"))

    def _state(self, kind: str, *operands: Operand) -> None:
        self._builder.state(self._build(kind, list(operands)))

    def _stanzas(self, only: str | None = None) -> Iterator[tuple[str, str, list[Clause]]]:
        """The header comes first, with no kind and no id."""
        kind, start, clauses = "", 1, list[Clause]()
        lines = self._content.data.decode().split("\n")
        for self.line, text in enumerate([*lines, "[Term]"], 1):
            if not self.line & 0xFFF:
                self._budget.report("reading", self.line, len(lines))
            text = text.strip()
            if text.startswith("["):
                following, line = text[1:].partition("]")[0], self.line
                if following not in _ENTITIES or "]" not in text:
                    raise Unreadable(f"{text[:40]} is not [Term], [Typedef] or [Instance]")
                id_, self.line = next((each.value for each in clauses if each.tag == "id"), ""), start
                if not kind or only in (None, kind):
                    if kind and not id_:
                        raise Unreadable("this stanza has no id")
                    yield kind, id_, clauses
                kind, start, clauses = following, line, []
            elif text and text[0] != "!" and (not kind or only in (None, kind)):
                clauses.append(parse_clause(self.line, text))

    def _directives(self, header: list[Clause], values: dict[str, str]) -> None:
        document = self._builder.document
        if name := values.get("ontology"):
            document.iri = ontology_iri(name)
            if "data-version" in values and ":" not in name:
                document.version = version_iri(name, values["data-version"])
        for clause in header:
            self.line, value = clause.line, unescaped(clause.value)
            if clause.tag == "idspace":
                prefix, namespace = map(unescaped, clause.words(2))
                self._ids.spaces[prefix] = document.prefixes[prefix] = namespace
            elif clause.tag == "import":
                is_name = re.fullmatch(r"[\w-]+", value)
                document.imports.append(ontology_iri(value) if is_name else resolve(self._content.base, value))
            elif clause.tag == "owl-axioms":
                self._embedded(value)
            elif clause.tag == "owl-omits":
                self._omitted.setdefault(clause.words(1)[0], set()).update(clause.value.split()[1:])

    def _embedded(self, text: str) -> None:
        """What OBO cannot say is carried in functional syntax."""
        document = self._builder.document
        iri, version = document.iri, document.version
        try:
            read_functional(replace(self._content, data=text.encode()), self._builder, self._budget)
        except InputError as error:
            raise Unreadable(f"in owl-axioms: {error.cause}") from None
        document.iri, document.version = iri, version or (document.version if document.iri == iri else None)

    def _header(self, header: list[Clause]) -> None:
        done = {"ontology", "idspace", "import", "owl-axioms", "owl-omits", *self._omitted.keys() & {"format-version"}}
        for clause in header:
            self.line, tag = clause.line, clause.tag
            if tag in tags.DEFINITIONS and (match := _DEFINITION.fullmatch(clause.value)):
                subject, text = self._iri(match[1]), literal(unescaped(match[2]), None, None)
                self._state("SubAnnotationPropertyOf", *self._qualifiers(clause.qualifiers), subject, self._use(tag))
                self._state("AnnotationAssertion", self._use(tags.DEFINITIONS[tag]), subject, text)
                if match[3]:
                    self._state("AnnotationAssertion", self._use("scope"), subject, self._use(match[3]))
            elif tag not in done and not (tag == "data-version" and self._builder.document.version):
                self._state("Annotation", *self._annotation(clause))

    def _state_implied(self, namespace: str | None) -> None:
        for id_, has_namespace in self._has_namespace.items():
            self._budget.poll()
            self._implied.text("id", id_, self._iri(id_), unescaped(id_))
            if namespace and not has_namespace:
                self._implied.text("namespace", id_, self._iri(id_), namespace)
                self._used.add("namespace")
            if id_ in self._ids.shorthands:
                self._builder.state(self._implied.assertion("shorthand", self._iri(id_), id_))
                self._used.add("shorthand")
        self._implied.labels(self._used)
        for axiom in self._implied.without(self._omitted):
            self._builder.state(axiom)

    def _note_relation(self, id_: str, clauses: list[Clause]) -> None:
        self._flags[id_].update(clause.tag for clause in clauses if clause.value == "true")
        xrefs = [
            clause.value.split()[0]
            for clause in clauses
            if clause.tag == "xref" and ":" in clause.value.partition(" ")[0]
        ]
        if ":" not in id_ and xrefs:
            self._ids.shorthands[id_] = min(xrefs, key=lambda xref: not xref.startswith(PREFERRED))

    def _stanza(self, kind: str, id_: str, clauses: list[Clause]) -> None:
        subject, is_whole = self._iri(id_), self._builder.is_whole
        is_metadata = kind == "Typedef" and "is_metadata_tag" in self._flags[id_]
        entity = "AnnotationProperty" if is_metadata else _ENTITIES[kind]
        self._state("Declaration", self._build(entity, [subject]))
        if is_whole and not self._has_namespace.get(id_):
            self._has_namespace[id_] = any(clause.tag == "namespace" for clause in clauses)
        for clause in clauses:
            self.line, tag = clause.line, clause.tag
            if not self.line & 0xFFF:
                self._budget.poll()
            if kind == "Term" and tag in tags.CONNECTIVES:
                is_class = len(clause.value.split()) < 2
                self._parts[subject, tag].append(self._iri(*clause.words(1)) if is_class else self._restriction(clause))
                if clause.qualifiers:
                    self._notes[subject, tag] += self._qualifiers(clause.qualifiers)
            elif tag in _LOGICAL and (axiom := self._axiom(entity, subject, clause)):
                self._state(axiom[0], *self._qualifiers(clause.qualifiers), *axiom[1:])
            elif is_whole and tag != "id":
                *annotations, property_, value = self._annotation(clause)
                self._state("AnnotationAssertion", *annotations, property_, subject, value)
                if tag == "alt_id":
                    self._implied.merger(clause.value, entity, self._iri(clause.value), subject)
            elif tag == "name":
                self._state("AnnotationAssertion", LABEL, subject, literal(unescaped(clause.value), None, None))

    def _axiom(self, entity: str, subject: str, clause: Clause) -> list[Any] | None:
        """The construct and the operands of the axiom that a clause states, unless that is an annotation."""
        tag, build, qualifiers = clause.tag, self._build, dict(clause.qualifiers)
        left: Operand = subject
        if entity == "Class" and "gci_relation" in qualifiers and "gci_filler" in qualifiers:
            context = [self._iri(qualifiers[name]) for name in ("gci_relation", "gci_filler")]
            left = build("ObjectIntersectionOf", [subject, build("ObjectSomeValuesFrom", context)])
        if tag in tags.AXIOMS[entity]:
            return [tags.AXIOMS[entity][tag], left, self._iri(*clause.words(1))]
        match entity, tag:
            case "Class" | "NamedIndividual", "relationship" if (
                "is_metadata_tag" not in self._flags[clause.words(2)[0]]
            ):
                if entity == "Class":
                    return ["SubClassOf", left, self._restriction(clause)]
                relation, other = map(self._iri, clause.words(2))
                return ["ObjectPropertyAssertion", relation, subject, other]
            case "NamedIndividual", "instance_of":
                return ["ClassAssertion", self._iri(*clause.words(1)), subject]
            case "ObjectProperty", _ if tag in tags.CHARACTERISTICS and clause.value == "true":
                return [tags.CHARACTERISTICS[tag], subject]
            case "ObjectProperty", "transitive_over":
                chain = build("ObjectPropertyChain", [subject, self._iri(*clause.words(1))])
                return ["SubObjectPropertyOf", chain, subject]
            case "ObjectProperty", _ if tag in _CHAINS:
                links = map(self._iri, clause.words(max(2, len(clause.value.split()))))
                marks = [tags.REVERSIBLE] * (tag == "equivalent_to_chain")
                notes = [build("Annotation", [mark, literal("true", None, None)]) for mark in marks]
                return ["SubObjectPropertyOf", *notes, build("ObjectPropertyChain", list(links)), subject]
        return None

    def _restriction(self, clause: Clause) -> Operand:
        build, qualifiers, (relation, filler) = self._build, dict(clause.qualifiers), clause.words(2)
        operands = [self._iri(relation), self._iri(filler)]
        parts = []
        for name, kind in tags.CARDINALITIES.items():
            if name in qualifiers:
                if not re.fullmatch("[0-9]{1,29}", qualifiers[name]):
                    raise Unreadable(f"{name} must be a number")
                if (number := int(qualifiers[name])) or name == "minCardinality":
                    parts.append(build(kind, [("Number", number), *operands]))
                else:  # unlike a cardinality, this is allowed of a transitive relation
                    parts.append(build("ObjectAllValuesFrom", [operands[0], build("ObjectComplementOf", operands[1:])]))
        if qualifiers.get("all_only") == "true":
            parts.append(build("ObjectAllValuesFrom", list(operands)))
        if not parts or qualifiers.get("all_some") == "true":
            kind = "ObjectHasValue" if "is_class_level" in self._flags[relation] else "ObjectSomeValuesFrom"
            parts.append(build(kind, operands))
        return parts[0] if len(parts) == 1 else build("ObjectIntersectionOf", parts)

    def _annotation(self, clause: Clause) -> list[Operand]:
        """Its own annotations, the property and the value."""
        _, tag, value, qualifiers = clause
        if tag in ("xref", "xref_analog", "xref_unk"):
            return self._xref(*parse_xref(value, qualifiers))
        nested = self._qualifiers(qualifiers)
        if tag in ("property_value", "relationship") and (match := _PROPERTY_VALUE.fullmatch(value)):
            property_, text, word, datatype = match.groups()
            if word and not datatype:
                return [*nested, self._iri(property_), self._iri(word)]
            typed = literal(unescaped(word or text), self._iri(datatype) if datatype else None, None)
            return [*nested, self._iri(property_), typed]
        if tag == "subset":
            return [*nested, self._use(tag), self._iri(value)]
        if (tag in tags.WITH_XREFS or tag in _OLD_SYNONYMS) and (match := _WITH_XREFS.fullmatch(value)):
            value, types = match[1], match[2].split()
            if tag.endswith("synonym"):
                tag = types.pop(0) if types and types[0] in tags.SCOPES else _OLD_SYNONYMS.get(tag, "RELATED")
            nested += [self._build("Annotation", self._xref(*xref)) for xref in parse_xrefs(match[3] or "")]
            nested += [self._build("Annotation", [self._use("has_synonym_type"), self._iri(each)]) for each in types]
        datatype = XSD + "boolean" if tag in tags.FLAGS and value in ("true", "false") else None
        return [*dict.fromkeys(nested), self._use(tag), literal(unescaped(value), datatype, None)]

    def _xref(self, text: str, qualifiers: Qualifiers) -> list[Operand]:
        return [*self._qualifiers(qualifiers), self._use("xref"), literal(text, None, None)]

    def _qualifiers(self, qualifiers: Qualifiers) -> list[Operand]:
        if not qualifiers or not self._builder.is_whole:
            return []
        return [
            self._build("Annotation", [self._iri(name) if ":" in name else self._use(name), literal(value, None, None)])
            for name, value in dict.fromkeys(qualifiers)
            if name not in tags.LOGICAL_QUALIFIERS
        ]

    def _use(self, tag: str) -> str:
        self._used.add(tag)
        return tags.property_of(tag)
