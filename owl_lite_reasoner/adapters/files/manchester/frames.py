"""Documents in Manchester syntax: frames, their sections, and rules."""

import re
from collections import defaultdict
from collections.abc import Callable
from functools import partial
from typing import Any

from owl_lite_reasoner.adapters.files.builder import Builder, Operand
from owl_lite_reasoner.adapters.files.content import Content
from owl_lite_reasoner.adapters.files.document import Unreadable, resolve
from owl_lite_reasoner.adapters.files.manchester.expressions import KEYWORDS, Expressions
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
_HEADER = ("Prefix:", "Ontology:", "Import:")
_TELLING = ("ObjectProperty", "DataProperty", "Datatype")  # the kinds that tell other documents how to read a name
# For each section, the axiom that it makes of the frame's subject and each item, and what an item is.
_OF_PROPERTIES = {
    "Domain:": ("{}PropertyDomain", "class"),
    "SubPropertyOf:": ("Sub{}PropertyOf", "property"),
    "SuperPropertyOf:": ("Sub{}PropertyOf", "property"),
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
_SUBJECT_LAST = ("SuperClassOf:", "SuperPropertyOf:", "SubPropertyChain:", "Types:")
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
    read_outline(content, builder, budget)()


def read_outline(content: Content, builder: Builder, budget: Budget) -> Callable[[], None]:
    """Read a document's header and declarations. The function returned reads the rest, once its imports' are known."""
    parser = Parser(content, builder, budget)
    parser.read_outline()

    def read_rest() -> None:
        try:
            parser.read_frames()
        except Unreadable as error:
            raise InputError(str(error), content.name, parser.tokens.line()) from None

    return read_rest


class Parser:
    def __init__(self, content: Content, builder: Builder, budget: Budget) -> None:
        self._text, self._base, self._builder, self._budget = content.data.decode(), content.base, builder, budget
        self._build = builder.build
        self._declared: defaultdict[str, set[str]] = defaultdict(set)
        self._labelled: defaultdict[str, set[str]] = defaultdict(set)
        self._rewind({})

    def read_outline(self) -> None:
        """A name may be used, or be called by its label, before its frame."""
        tokens, subject = self.tokens, None
        while token := tokens.next:
            try:
                if token in _HEADER:
                    self._header()
                elif tokens.take() in _FRAMES:
                    subject = self._iri(tokens.next or "?", ())
                    self._declared[subject].add(kind := _FRAMES[token])
                    if kind in _TELLING and self._read.at_name():
                        self._build(kind, [subject])
                elif token in ("rdfs:label", "<http://www.w3.org/2000/01/rdf-schema#label>") and subject:
                    self._labelled[tokens.next[1:].rpartition('"')[0]].add(subject)
            except Unreadable:
                subject = None  # reported, with its line, when the frames are read

    def read_frames(self) -> None:
        # Protégé's keywords may be in capitals, unless an entity has that name.
        spellings = {keyword.upper(): keyword for keyword in KEYWORDS}
        self._rewind({each: keyword for each, keyword in spellings.items() if not self._is_named(each)})
        self._builder.document.imports = []
        while self.tokens.next:
            if self.tokens.next in _HEADER:
                self._header()
            elif self.tokens.next == "Annotations:":
                for annotation in descend(self._annotations()):
                    self._builder.state(annotation)
            else:
                self.frame_or_axiom()

    def _rewind(self, synonyms: dict[str, str]) -> None:
        self.tokens = Tokens(self._text, self._budget, synonyms)
        self._read = Expressions(self.tokens, self._builder, self._iri, self._is_a)

    def _is_named(self, name: str) -> bool:
        return any(self._is_a(self._iri(name, ()), kind) for kind in _FRAMES.values())

    def _header(self) -> None:
        """Documents that were pasted together have several. The first names the ontology."""
        keyword, document, read = self.tokens.take(), self._builder.document, self._read
        if keyword == "Prefix:":
            prefix = self.tokens.take().removesuffix(":")
            document.prefixes[prefix] = read.name()
        elif keyword == "Import:":
            document.imports.append(read.name())
        else:
            iri, version = (read.name() if read.at_name() else None for _ in range(2))
            if document.iri is None:
                document.iri, document.version = iri, version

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
