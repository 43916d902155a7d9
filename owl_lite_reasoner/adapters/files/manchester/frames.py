"""Documents in Manchester syntax: frames, their sections, and rules."""

import re
from collections import defaultdict
from collections.abc import Callable
from functools import partial
from typing import Any

from owl_lite_reasoner.adapters.files.builder import Builder, Operand
from owl_lite_reasoner.adapters.files.content import Content
from owl_lite_reasoner.adapters.files.document import Unreadable, resolve
from owl_lite_reasoner.adapters.files.manchester.expressions import Expressions
from owl_lite_reasoner.adapters.files.manchester.tokens import Rule, Tokens, descend
from owl_lite_reasoner.budget import Budget
from owl_lite_reasoner.errors import InputError
from owl_lite_reasoner.model.vocabulary import OWL, SWRLB, XSD

_FRAMES = {
    "Class:": "Class",
    "Datatype:": "Datatype",
    "ObjectProperty:": "ObjectProperty",
    "DataProperty:": "DataProperty",
    "AnnotationProperty:": "AnnotationProperty",
    "Individual:": "NamedIndividual",
}
# For each section, the axiom that it makes of the frame's subject and each item, and what an item is.
_OF_PROPERTIES = {
    "Domain:": ("{}PropertyDomain", "class"),
    "SubPropertyOf:": ("Sub{}PropertyOf", "property"),
    "EquivalentTo:": ("Equivalent{}Properties", "property"),
    "DisjointWith:": ("Disjoint{}Properties", "property"),
    "Characteristics:": ("{}Property", "characteristic"),
}
SECTIONS = {
    "Class": {
        "SubClassOf:": ("SubClassOf", "class"),
        "SuperClassOf:": ("SubClassOf", "class"),
        "EquivalentTo:": ("EquivalentClasses", "class"),
        "DisjointWith:": ("DisjointClasses", "class"),
        "DisjointUnionOf:": ("DisjointUnion", "classes"),
        "HasKey:": ("HasKey", "key"),
        "Individuals:": ("ClassAssertion", "individual"),  # Protégé's, for the types of anonymous individuals
    },
    "Datatype": {"EquivalentTo:": ("DatatypeDefinition", "range")},
    "ObjectProperty": {
        **_OF_PROPERTIES,
        "Range:": ("ObjectPropertyRange", "class"),
        "InverseOf:": ("InverseObjectProperties", "property"),
        "SubPropertyChain:": ("SubObjectPropertyOf", "chain"),
    },
    "DataProperty": {**_OF_PROPERTIES, "Range:": ("DataPropertyRange", "range")},
    "AnnotationProperty": {name: (f"AnnotationProperty{name[:-1]}", "iri") for name in ("Domain:", "Range:")}
    | {"SubPropertyOf:": ("SubAnnotationPropertyOf", "iri")},
    "NamedIndividual": {
        "Types:": ("ClassAssertion", "class"),
        "Facts:": ("", "fact"),
        "SameAs:": ("SameIndividual", "individual"),
        "DifferentFrom:": ("DifferentIndividuals", "individual"),
    },
}
_SUBJECT_LAST = ("SuperClassOf:", "SubPropertyChain:", "Types:")
_LISTS = {
    "EquivalentClasses:": "class",
    "DisjointClasses:": "class",
    "EquivalentProperties:": "property",
    "DisjointProperties:": "property",
    "SameIndividual:": "individual",
    "DifferentIndividuals:": "individual",
}
_BUILT_IN_NAMES = {name: OWL + name for name in ("Thing", "Nothing")} | {
    name: XSD + name for name in ("integer", "decimal", "float", "string")
}


def read_manchester(content: Content, builder: Builder, budget: Budget) -> None:
    parser = Parser(content, builder, budget)
    try:
        parser.read()
    except Unreadable as error:
        raise InputError(str(error), content.name, parser.tokens.line()) from None


class Parser:
    def __init__(self, content: Content, builder: Builder, budget: Budget) -> None:
        self._text, self._base, self._builder, self._budget = content.data.decode(), content.base, builder, budget
        self.tokens, self._build = Tokens(self._text), builder.build
        self._declared: defaultdict[str, set[str]] = defaultdict(set)
        self._labelled: defaultdict[str, set[str]] = defaultdict(set)
        self._read = Expressions(self.tokens, builder, self._iri, self._is_a)

    def read(self) -> None:
        tokens, document = self.tokens, self._builder.document
        while tokens.accept("Prefix:"):
            prefix = tokens.take().removesuffix(":")
            document.prefixes[prefix] = self._read.name()
        self._scan_declarations()
        if tokens.accept("Ontology:"):
            document.iri = self._read.name() if self._read.at_name() else None
            document.version = self._read.name() if self._read.at_name() else None
        while tokens.next:
            self._budget.report("reading", tokens.offset, len(self._text))
            if tokens.accept("Import:"):
                document.imports.append(self._read.name())
            elif tokens.next == "Annotations:":
                for annotation in descend(self._annotations()):
                    self._builder.state(annotation)
            else:
                self.frame_or_axiom()

    def frame_or_axiom(self) -> None:
        tokens = self.tokens
        if tokens.next in _FRAMES:
            self._frame(_FRAMES[tokens.take()])
        elif tokens.next in _LISTS:
            self._list(tokens.take())
        elif tokens.accept("Rule:"):
            self._rule()
        else:
            raise tokens.unexpected("a frame, such as Class:, or one of its sections")

    def _scan_declarations(self) -> None:
        """A name may be used, or be called by its label, before its frame."""
        tokens, subject = Tokens(self._text), None
        while token := tokens.take():
            try:
                if token in _FRAMES:
                    self._budget.poll()
                    subject = self._iri(tokens.next or "?", ())
                    self._declared[subject].add(_FRAMES[token])
                elif token in ("rdfs:label", "<http://www.w3.org/2000/01/rdf-schema#label>") and subject:
                    self._labelled[tokens.next[1:].rpartition('"')[0]].add(subject)
            except Unreadable:
                subject = None  # reported, with its line, when the frame is read

    def _iri(self, name: str, kinds: tuple[str, ...]) -> str:
        if name[0] == "<":
            return resolve(self._base, name[1:-1])
        if name[0] == "'":
            name = re.sub(r"\\(.)", r"\1", name[1:-1])
            labelled = [
                iri for iri in self._labelled.get(name, ()) if not kinds or self._declared[iri].intersection(kinds)
            ]
            if len(labelled) > 1:
                raise Unreadable(f"the label {name!r} is shared by {' and '.join(sorted(labelled))}")
            if labelled:
                return labelled[0]
        elif ":" in name:
            return self._builder.expand(name)
        document = self._builder.document
        iri = document.prefixes.get("", (document.iri or self._base).rstrip("#") + "#") + name
        return iri if iri in self._declared or not kinds else _BUILT_IN_NAMES.get(name, iri)

    def _is_a(self, iri: str, kind: str) -> bool:
        return kind in self._declared.get(iri, ()) or self._builder.knows(kind, iri)

    def _frame(self, kind: str) -> None:
        tokens, read = self.tokens, self._read
        subject: Any
        if kind == "Class":
            subject = descend(read.expression("Object"))
        else:
            subject = (
                read.individual()
                if kind == "NamedIndividual"
                else read.property()
                if kind == "ObjectProperty"
                else read.name(kind)
            )
        name = self._builder.iri_of(subject)
        if name:
            self._state("Declaration", [self._build(kind, [name])])
        while tokens.next == "Annotations:" or tokens.next in SECTIONS[kind]:
            section = tokens.take()
            self._each(
                partial(self._annotate, name or subject)
                if section == "Annotations:"
                else partial(self._item, kind, section, subject)
            )

    def _annotate(self, subject: Operand) -> None:
        annotations = descend(self._annotations())
        property_, value = self._read.name("AnnotationProperty"), self._annotation_value()
        self._state("AnnotationAssertion", [*annotations, property_, subject, value])

    def _item(self, frame: str, section: str, subject: Operand) -> None:
        tokens, read = self.tokens, self._read
        kind, item = SECTIONS[frame][section]
        kind = kind.format(frame.removesuffix("Property"))
        annotations = descend(self._annotations())
        operands = [subject]
        if item == "characteristic":
            kind = tokens.take() + kind
        elif item == "fact":
            negation, property_ = "Negative" * bool(tokens.accept("not")), read.property()
            is_data = read.is_data(property_, read.at_literal())
            kind = f"{negation}{'Data' if is_data else 'Object'}PropertyAssertion"
            operands = [property_, subject, read.literal() if is_data else read.individual()]
        elif item == "chain":
            operands.append(self._build("ObjectPropertyChain", self._each(read.property, "o")))
        elif item == "classes":
            operands += self._each(partial(self._operand, "class"))
        elif item == "key":
            while len(operands) == 1 or tokens.accept(",") or read.at_name() or tokens.next == "inverse":
                property_ = read.property()
                operands.append(self._build("DataProperty", [property_]) if read.is_data(property_) else property_)
        else:
            operands.append(self._operand(item))
        self._state(kind, [*annotations, *(operands[::-1] if section in _SUBJECT_LAST else operands)])

    def _operand(self, item: str) -> Any:
        if item in ("class", "range"):
            return descend(self._read.expression("Object" if item == "class" else "Data"))
        return (
            self._read.individual()
            if item == "individual"
            else self._read.property()
            if item == "property"
            else self._read.name()
        )

    def _list(self, keyword: str) -> None:
        annotations, members = descend(self._annotations()), self._each(partial(self._operand, _LISTS[keyword]))
        sort = "Data" if _LISTS[keyword] == "property" and any(map(self._read.is_data, members)) else "Object"
        self._state(keyword[:-1].replace("Properties", sort + "Properties"), [*annotations, *members])

    def _rule(self) -> None:
        tokens, annotations = self.tokens, descend(self._annotations())
        body = [] if tokens.next == "->" else self._each(self._atom)
        tokens.expect("->")
        head = self._each(self._atom) if self._read.at_name() or tokens.next in ("(", "inverse") else []
        self._state("DLSafeRule", [*annotations, self._build("Body", body), self._build("Head", head)])

    def _atom(self) -> Operand:
        tokens, read = self.tokens, self._read
        if keyword := tokens.accept("SameAs", "DifferentFrom"):
            return self._build(
                "SameIndividualAtom" if keyword == "SameAs" else "DifferentIndividualsAtom", self._arguments()
            )
        if read.at_data_range():
            return self._build("DataRangeAtom", [descend(read.expression("Data")), *self._arguments()])
        if tokens.next in ("(", "{"):
            return self._build("ClassAtom", [descend(read.expression("Object")), *self._arguments()])
        name, predicate = tokens.next, read.property()
        arguments = self._arguments()
        if isinstance(predicate, str):
            is_declared = any(self._is_a(predicate, kind) for kind in ("Class", "ObjectProperty", "DataProperty"))
            if (
                name.startswith("swrlb:")
                or predicate.startswith(SWRLB)
                or (not is_declared and (len(arguments) > 2 or (name.isalpha() and name[0].islower())))
            ):
                return self._build("BuiltInAtom", [SWRLB + name if name.isalpha() else predicate, *arguments])
        if len(arguments) == 1:
            return self._build("ClassAtom", [predicate, *arguments])
        is_data = read.is_data(predicate, isinstance(arguments[1], tuple) and arguments[1][0] == "Literal")
        return self._build("DataPropertyAtom" if is_data else "ObjectPropertyAtom", [predicate, *arguments])

    def _arguments(self) -> list[Operand]:
        def argument() -> Operand:
            if not self.tokens.accept("?"):
                return self._read.literal() if self._read.at_literal() else self._read.individual()
            name = self.tokens.take() or "?"
            return self._build("Variable", [self._iri(name, ()) if ":" in name else "urn:swrl#" + name])

        self.tokens.expect("(")
        arguments = self._each(argument)
        self.tokens.expect(")")
        return arguments

    def _annotations(self) -> Rule:
        annotations: list[Operand] = []
        while self.tokens.accept("," if annotations else "Annotations:"):
            nested = yield self._annotations()
            annotations.append(
                self._build("Annotation", [*nested, self._read.name("AnnotationProperty"), self._annotation_value()])
            )
        return annotations

    def _annotation_value(self) -> Operand:
        read = self._read
        return (
            read.literal()
            if read.at_literal()
            else read.individual()
            if self.tokens.next.startswith("_:")
            else read.name()
        )

    def _each(self, item: Callable[[], Any], separator: str = ",") -> list[Any]:
        items = [item()]
        while self.tokens.accept(separator):
            items.append(item())
        return items

    def _state(self, kind: str, operands: list[Any]) -> None:
        self._builder.state(self._build(kind, operands))
