"""The reader for the OBO flat file format, with the mapping to OWL of its version 1.4."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

from owl_lite_reasoner.adapters.files.builder import Builder, Operand
from owl_lite_reasoner.adapters.files.content import Content
from owl_lite_reasoner.adapters.files.document import LABEL, STANDARD_PREFIXES, Unreadable, literal, resolve
from owl_lite_reasoner.adapters.files.functional import read_functional
from owl_lite_reasoner.budget import Budget
from owl_lite_reasoner.errors import InputError
from owl_lite_reasoner.model.names import OBO, obo_iri
from owl_lite_reasoner.model.vocabulary import OWL, RDFS, XSD

IN_OWL = "http://www.geneontology.org/formats/oboInOwl#"

_ANNOTATIONS = {
    "name": LABEL, "comment": RDFS + "comment", "remark": RDFS + "comment", "is_obsolete": OWL + "deprecated",
    "def": OBO + "IAO_0000115", "replaced_by": OBO + "IAO_0100001", "xref": IN_OWL + "hasDbXref",
    "alt_id": IN_OWL + "hasAlternativeId", "namespace": IN_OWL + "hasOBONamespace", "subset": IN_OWL + "inSubset",
    "format-version": IN_OWL + "hasOBOFormatVersion",
}  # fmt: skip
_AXIOMS = {
    "Term": {"is_a": "SubClassOf", "equivalent_to": "EquivalentClasses", "disjoint_from": "DisjointClasses"},
    "Typedef": {
        "is_a": "SubObjectPropertyOf", "equivalent_to": "EquivalentObjectProperties", "domain": "ObjectPropertyDomain",
        "range": "ObjectPropertyRange", "disjoint_from": "DisjointObjectProperties", "inverse_of": "InverseObjectProperties",
    },
    "Instance": {},
}  # fmt: skip
_CHARACTERISTICS = {
    "is_transitive": "Transitive", "is_symmetric": "Symmetric", "is_asymmetric": "Asymmetric", "is_reflexive": "Reflexive",
    "is_functional": "Functional", "is_inverse_functional": "InverseFunctional",
}  # fmt: skip
_LOGICAL_QUALIFIERS = (
    "cardinality",
    "minCardinality",
    "maxCardinality",
    "all_only",
    "all_some",
    "gci_relation",
    "gci_filler",
)
_QUOTED = r'"((?:[^"\\]|\\.)*)"'
_LINE = re.compile(r"([^\s:]+)\s*:\s*(.*)")
_QUALIFIER = rf'[^\s=,{{}}"]+\s*=\s*(?:{_QUOTED}|[^\s,{{}}"]+(?![^\s,}}]))'
_QUALIFIERS = re.compile(rf"(?<!\\)\{{\s*((?:{_QUALIFIER}\s*(?:,\s*)?)+)\}}$")
_BEFORE_COMMENT = re.compile(r'(?:"(?:[^"\\]|\\.)*"|\\.|[^!])*')


class Clause(NamedTuple):
    line: int
    tag: str
    value: str
    qualifiers: list[tuple[str, str]]


def read_obo(content: Content, builder: Builder, budget: Budget) -> None:
    reader = _Reader(content, builder, budget)
    try:
        reader.read()
    except Unreadable as error:
        raise InputError(str(error), content.name, reader.line) from None


def _unescaped(text: str) -> str:
    return re.sub(r"\\(.)", lambda match: {"n": "\n", "t": "\t", "W": " "}.get(match[1], match[1]), text)


class _Reader:
    def __init__(self, content: Content, builder: Builder, budget: Budget) -> None:
        self._content, self._builder, self._build, self._budget = content, builder, builder.build, budget
        self.line = 0
        self._local = OBO + "TEMP#"  # for identifiers without a prefix
        self._spaces = dict(STANDARD_PREFIXES)
        self._aliases: dict[str, str] = {}
        self._flags: defaultdict[str, set[str]] = defaultdict(set)  # the tags that are true of each relation
        # The operands of a term's intersection or union, which may be spread over several stanzas with its id.
        self._parts: defaultdict[tuple[str, str], list[Operand]] = defaultdict(list)

    def read(self) -> None:
        # Relations are mostly defined last, so a first pass learns what they are.
        for kind, id_, clauses in self._stanzas(only="Typedef"):
            if kind == "Typedef":
                self._note_relation(id_, clauses)
            else:
                self._header(clauses)
        for kind, id_, clauses in self._stanzas():
            if kind:
                self._stanza(kind, id_, clauses)
        for (subject, tag), operands in self._parts.items():
            self._budget.poll()
            kind = "ObjectUnionOf" if tag == "union_of" else "ObjectIntersectionOf"
            whole = operands[0] if len(operands) == 1 else self._build(kind, operands)
            self._builder.state(self._build("EquivalentClasses", [subject, whole]))
        self._builder.document.aliases = {name: self._iri(name) for name in self._aliases}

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
                if following not in _AXIOMS or "]" not in text:
                    raise Unreadable(f"{text[:40]} is not [Term], [Typedef] or [Instance]")
                id_, self.line = next((each.value for each in clauses if each.tag == "id"), ""), start
                if not kind or only in (None, kind):
                    if kind and not id_:
                        raise Unreadable("this stanza has no id")
                    yield kind, id_, clauses
                kind, start, clauses = following, line, []
            elif text and text[0] != "!" and (not kind or only in (None, kind)):
                clauses.append(self._clause(text))

    def _clause(self, text: str) -> Clause:
        if not (match := _LINE.fullmatch(text)):
            raise Unreadable("a line must be a tag, a colon and a value")
        value, qualifiers = match[2], []
        if "!" in value and (kept := _BEFORE_COMMENT.match(value)):
            value = kept[0].rstrip()
        if value.endswith("}") and (block := _QUALIFIERS.search(value)):
            pairs = re.findall(rf'([^\s=,]+)\s*=\s*(?:{_QUOTED}|([^\s,"]+))', block[1])
            value, qualifiers = value[: block.start()].rstrip(), [(name, _unescaped(a or b)) for name, a, b in pairs]
        return Clause(self.line, match[1], value, qualifiers)

    def _header(self, clauses: list[Clause]) -> None:
        document = self._builder.document
        values = {clause.tag: clause.value for clause in clauses}
        if name := values.get("ontology"):
            document.iri = name if "://" in name else f"{OBO}{name}.owl"
            self._local = name + "#" if "://" in name else f"{OBO}{name}#"
            if "data-version" in values and "://" not in name:
                document.version = f"{OBO}{name}/{values['data-version']}/{name}.owl"
        for clause in clauses:
            self.line = clause.line
            if clause.tag == "idspace":
                prefix, namespace = self._words(clause, 2)
                self._spaces[prefix] = document.prefixes[prefix] = namespace
            elif clause.tag == "import":
                is_name = re.fullmatch(r"[\w-]+", clause.value)
                document.imports.append(
                    f"{OBO}{clause.value}.owl" if is_name else resolve(self._content.base, clause.value)
                )
            elif clause.tag == "owl-axioms":
                self._embedded(_unescaped(clause.value))
            elif clause.tag not in ("ontology", "data-version"):
                self._builder.state(self._build("Annotation", self._annotation(clause)))

    def _embedded(self, text: str) -> None:
        """What OBO cannot say is carried in functional syntax."""
        document = self._builder.document
        names = document.iri, document.version
        try:
            read_functional(replace(self._content, data=text.encode()), self._builder, self._budget)
        except InputError as error:
            raise Unreadable(f"in owl-axioms: {error.cause}") from None
        document.iri, document.version = names

    def _note_relation(self, id_: str, clauses: list[Clause]) -> None:
        self._flags[id_].update(clause.tag for clause in clauses if clause.value == "true")
        xrefs = [
            clause.value.split()[0]
            for clause in clauses
            if clause.tag == "xref" and ":" in clause.value.partition(" ")[0]
        ]
        if ":" not in id_ and xrefs:  # a name such as part_of is short for the relation that it refers to
            self._aliases[id_] = min(xrefs, key=lambda xref: not xref.startswith(("BFO:", "RO:")))

    def _iri(self, id_: str) -> str:
        id_ = self._aliases.get(id_, id_)
        prefix, colon, local = _unescaped(id_).partition(":")
        if not colon:
            return self._local + prefix
        if local.startswith("//") or prefix == "urn":
            return f"{prefix}:{local}"
        return self._spaces[prefix] + local if prefix in self._spaces else obo_iri(prefix, local)

    def _stanza(self, kind: str, id_: str, clauses: list[Clause]) -> None:
        build, subject = self._build, self._iri(id_)
        is_metadata = kind == "Typedef" and "is_metadata_tag" in self._flags[id_]
        entity = (
            "AnnotationProperty"
            if is_metadata
            else {"Term": "Class", "Typedef": "ObjectProperty"}.get(kind, "NamedIndividual")
        )
        self._builder.state(build("Declaration", [build(entity, [subject])]))
        for clause in clauses:
            self.line = clause.line
            if not self.line & 0xFFF:
                self._budget.poll()
            if kind == "Term" and clause.tag in ("intersection_of", "union_of"):
                is_class = len(clause.value.split()) < 2
                part = self._iri(*self._words(clause, 1)) if is_class else self._restriction(clause)
                self._parts[subject, clause.tag].append(part)
            elif axiom := None if is_metadata else self._axiom(kind, subject, clause):
                self._builder.state(build(axiom[0], [*self._qualifier_annotations(clause), *axiom[1:]]))
            elif self._builder.is_whole or clause.tag == "name":
                *annotations, property_, value = self._annotation(clause)
                self._builder.state(build("AnnotationAssertion", [*annotations, property_, subject, value]))

    def _axiom(self, kind: str, subject: str, clause: Clause) -> list[Any] | None:
        """The construct and the operands of the logical axiom that a clause states, if any."""
        tag, build, qualifiers = clause.tag, self._build, dict(clause.qualifiers)
        left: Operand = subject
        if kind == "Term" and {"gci_relation", "gci_filler"} <= qualifiers.keys():
            context = [self._iri(qualifiers[name]) for name in ("gci_relation", "gci_filler")]
            left = build("ObjectIntersectionOf", [subject, build("ObjectSomeValuesFrom", context)])
        if tag in _AXIOMS[kind]:
            return [_AXIOMS[kind][tag], left, self._iri(*self._words(clause, 1))]
        match kind, tag:
            case "Term" | "Instance", "relationship" if "is_metadata_tag" not in self._flags[self._words(clause, 2)[0]]:
                if kind == "Term":
                    return ["SubClassOf", left, self._restriction(clause)]
                relation, other = map(self._iri, self._words(clause, 2))
                return ["ObjectPropertyAssertion", relation, subject, other]
            case "Instance", "instance_of":
                return ["ClassAssertion", self._iri(*self._words(clause, 1)), subject]
            case "Typedef", _ if tag in _CHARACTERISTICS and clause.value == "true":
                return [_CHARACTERISTICS[tag] + "ObjectProperty", subject]
            case "Typedef", "transitive_over" | "holds_over_chain" | "equivalent_to_chain":
                links = map(self._iri, self._words(clause, 1 if tag == "transitive_over" else 2))
                return [
                    "SubObjectPropertyOf",
                    build("ObjectPropertyChain", [*[subject] * (tag == "transitive_over"), *links]),
                    subject,
                ]
        return None

    def _restriction(self, clause: Clause) -> Operand:
        build, qualifiers, (relation, filler) = self._build, dict(clause.qualifiers), self._words(clause, 2)
        operands = [self._iri(relation), self._iri(filler)]
        parts = []
        for name, kind in [("cardinality", "Exact"), ("minCardinality", "Min"), ("maxCardinality", "Max")]:
            if name in qualifiers:
                if not re.fullmatch("[0-9]{1,29}", qualifiers[name]):
                    raise Unreadable(f"{name} must be a number")
                if (number := int(qualifiers[name])) or kind == "Min":
                    parts.append(build(f"Object{kind}Cardinality", [("Number", number), *operands]))
                else:  # unlike a cardinality, this is allowed of a transitive relation
                    parts.append(build("ObjectAllValuesFrom", [operands[0], build("ObjectComplementOf", operands[1:])]))
        if qualifiers.get("all_only") == "true":
            parts.append(build("ObjectAllValuesFrom", list(operands)))
        if not parts or qualifiers.get("all_some") == "true":
            parts.append(
                build(
                    "ObjectHasValue" if "is_class_level" in self._flags[relation] else "ObjectSomeValuesFrom", operands
                )
            )
        return parts[0] if len(parts) == 1 else build("ObjectIntersectionOf", parts)

    def _annotation(self, clause: Clause) -> list[Any]:
        """Its own annotations, the property and the value."""
        tag, value, nested = clause.tag, clause.value, self._qualifier_annotations(clause)
        property_ = _ANNOTATIONS.get(tag, IN_OWL + tag)
        if tag in ("property_value", "relationship") and (
            match := re.fullmatch(rf"(\S+)\s+(?:{_QUOTED}\s*(\S*)|(\S+))", value)
        ):
            typed = (
                None
                if match[2] is None
                else literal(_unescaped(match[2]), self._iri(match[3]) if match[3] else None, None)
            )
            return [*nested, self._iri(match[1]), typed or self._iri(match[4])]
        if tag in ("def", "synonym") and (match := re.fullmatch(rf"{_QUOTED}\s*([^\[]*)\[(.*)\]", value)):
            value, (scope, *types) = match[1], match[2].split() or ["RELATED"]
            property_ = property_ if tag == "def" else f"{IN_OWL}has{scope.title()}Synonym"
            xrefs = filter(None, map(str.strip, re.findall(r'(?:"(?:[^"\\]|\\.)*"|\\.|[^,])+', match[3])))
            nested += [
                self._build("Annotation", [_ANNOTATIONS["xref"], literal(_unescaped(x), None, None)]) for x in xrefs
            ]
            nested += [self._build("Annotation", [IN_OWL + "hasSynonymType", self._iri(each)]) for each in types]
        if tag == "subset":
            return [*nested, property_, self._iri(value)]
        is_flag = tag.startswith("is_") and value in ("true", "false")
        return [*nested, property_, literal(_unescaped(value), XSD + "boolean" if is_flag else None, None)]

    def _qualifier_annotations(self, clause: Clause) -> list[Operand]:
        return [
            self._build(
                "Annotation",
                [
                    _ANNOTATIONS.get(name) or (self._iri(name) if ":" in name else IN_OWL + name),
                    literal(value, None, None),
                ],
            )
            for name, value in clause.qualifiers
            if name not in _LOGICAL_QUALIFIERS
        ]

    def _words(self, clause: Clause, number: int) -> list[str]:
        if len(words := clause.value.split()) < number:
            raise Unreadable(f"{clause.tag} needs {number} identifier{'s' * (number > 1)}")
        return words[:number]
