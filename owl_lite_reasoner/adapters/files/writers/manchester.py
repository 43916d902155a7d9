"""The writer for Manchester syntax. It keeps to what OWLAPI, and so Protégé, can read, and refuses the rest."""

import re
from collections.abc import Iterator, Sequence

from owl_lite_reasoner.adapters.files.canonical import Order
from owl_lite_reasoner.adapters.files.document import Document, Unreadable, bracketed
from owl_lite_reasoner.adapters.files.whole import WholeDocument
from owl_lite_reasoner.adapters.files.writers.functional import refusal
from owl_lite_reasoner.adapters.files.writers.names import Names
from owl_lite_reasoner.adapters.files.writers.structural import as_written, unfold
from owl_lite_reasoner.model.grammar import CONSTRUCTS, LEAVES
from owl_lite_reasoner.model.manchester import FACETS, pieces, quoted
from owl_lite_reasoner.model.terms import Term, Terms
from owl_lite_reasoner.model.vocabulary import RDF, SWRLB, XSD

# The frames and sections, in the order in which they are written.
_FRAMES = {
    **{kind: kind for kind in ("AnnotationProperty", "Datatype", "ObjectProperty", "DataProperty", "Class")},
    **dict.fromkeys(("NamedIndividual", "AnonymousIndividual"), "Individual"),
}
_SECTIONS = (
    "Annotations", "EquivalentTo", "SubClassOf", "SuperClassOf", "SubPropertyOf", "SuperPropertyOf", "SubPropertyChain",
    "DisjointWith", "DisjointUnionOf", "HasKey", "Characteristics", "Domain", "Range", "InverseOf", "Types", "Facts",
    "SameAs", "DifferentFrom",
)  # fmt: skip
_OF_ONE_AXIOM = ("SubPropertyChain", "DisjointUnionOf", "HasKey")  # the sections that are repeated for each

# For each kind of axiom, the section that it takes in the frame of its first operand, or else of its second.
_PLACES: dict[str, tuple[str | None, ...]] = {
    "SubClassOf": ("SubClassOf", "SuperClassOf"),
    "DisjointUnion": ("DisjointUnionOf",),
    "HasKey": ("HasKey",),
    "DatatypeDefinition": ("EquivalentTo",),
    "InverseObjectProperties": ("InverseOf", "InverseOf"),
    "ClassAssertion": (None, "Types"),
    "AnnotationAssertion": (None, "Annotations"),
}
for _sort in ("Object", "Data", "Annotation"):
    _PLACES[f"Sub{_sort}PropertyOf"] = "SubPropertyOf", "SuperPropertyOf"
    _PLACES |= {f"{_sort}Property{section}": (section,) for section in ("Domain", "Range")}
_PLACES |= {kind: (None, "Facts") for kind in CONSTRUCTS if kind.endswith("PropertyAssertion")}
_CHARACTERISTICS = {
    kind: found[1] for kind in CONSTRUCTS if (found := re.fullmatch("(.+)(?:Object|Data)Property", kind))
}
# A set of two takes a section if one of them has a frame. Any other stands by itself, after a keyword.
_SETS = {
    "EquivalentClasses": ("EquivalentTo", "EquivalentClasses"),
    "DisjointClasses": ("DisjointWith", "DisjointClasses"),
    "SameIndividual": ("SameAs", "SameIndividual"),
    "DifferentIndividuals": ("DifferentFrom", "DifferentIndividuals"),
}
for _sort in ("Object", "Data"):
    _SETS[f"Equivalent{_sort}Properties"] = "EquivalentTo", "EquivalentProperties"
    _SETS[f"Disjoint{_sort}Properties"] = "DisjointWith", "DisjointProperties"
_PLACES |= dict.fromkeys(_CHARACTERISTICS, ("Characteristics",))
_PLACES |= {kind: (section, section) for kind, (section, _) in _SETS.items()}

_FACETS = FACETS | {RDF + "langRange": "langRange"}
_FACETS |= {
    XSD + name: name for name in ("length", "minLength", "maxLength", "pattern", "totalDigits", "fractionDigits")
}
_BARE = {
    XSD + "integer": re.compile("0|-?[1-9][0-9]{0,8}"),  # OWLAPI takes a larger one for a decimal
    XSD + "decimal": re.compile(r"-?[0-9]+\.[0-9]+"),
    XSD + "boolean": re.compile("true|false"),
}
_OTHER_SORT = {"ObjectProperty": "DataProperty", "DataProperty": "ObjectProperty"}
_MARGIN = "\n        "


class _Unsayable(Exception):
    """What it is in the statement at hand that has no spelling."""


def write_manchester(document: WholeDocument) -> Iterator[str]:
    return _Writer(document.terms, document.structure()).lines()


class _Writer:
    def __init__(self, terms: Terms, document: Document) -> None:
        self._terms, self._document, self._names = terms, document, Names(document.prefixes, _in_full)
        self._order = Order(terms, document.annotations + document.axioms)
        self._declared = {terms[terms[each][1]] for each in document.axioms if terms[each][0] == "Declaration"}
        # OWLAPI tells a class from a property of the same IRI only if they are spelt differently.
        self._punned = {iri for kind, iri in self._declared if kind in _OTHER_SORT and ("Class", iri) in self._declared}
        self._leaves: dict[int, str] = {}
        # Every name gets a frame, even a built-in one, since OWLAPI reads no other.
        self._frames: dict[Term, dict[str, list[str]]] = {}
        self._annotations: list[str] = []
        self._frameless: list[str] = []

    def lines(self) -> Iterator[str]:
        document, order = self._document, self._order
        for statement in (*order.sorted(document.annotations), *order.sorted(document.axioms)):
            try:
                self._place(statement)
            except _Unsayable as error:
                cause = f"Manchester syntax cannot hold {error}"
                raise refusal(self._terms, document.prefixes, statement, cause) from None
        try:
            yield self._header()
        except _Unsayable as error:
            raise Unreadable(f"Manchester syntax cannot hold {error}; write functional syntax (.ofn) instead") from None
        for kind in _FRAMES:
            if kind == "NamedIndividual":  # OWLAPI would add the frame's individual to a list that follows it
                yield from self._frameless
            yield from map(self._frame, sorted(subject for subject in self._frames if subject[0] == kind))

    def _frame(self, subject: Term) -> str:
        sections, text = self._frames[subject], f"\n{_FRAMES[subject[0]]}: {self._name(*subject)}\n"
        for section in sorted(sections, key=_SECTIONS.index):
            start = f"\n    {section}:{_MARGIN}"
            text += start + ("\n" + start if section in _OF_ONE_AXIOM else "," + _MARGIN).join(sections[section]) + "\n"
        return text

    def _header(self) -> str:
        document = self._document
        text = "".join(f"Prefix: {name}: <{iri}>\n" for name, iri in self._names.prefixes.items())
        iris = (document.iri, document.iri and document.version)
        text += " ".join(["\nOntology:", *(_in_full(iri) for iri in iris if iri)]) + "\n"
        text += "".join(f"Import: {_in_full(iri)}\n" for iri in document.imports)
        return text + ("\nAnnotations:\n    " + ",\n    ".join(self._annotations) + "\n" if self._annotations else "")

    def _place(self, statement: int) -> None:
        terms = self._terms
        (kind, *operands), annotations = as_written(terms, self._order, statement)
        if kind == "Annotation":
            self._annotations.append(self._text(statement))
            return
        if annotations and kind in ("Declaration", "DatatypeDefinition", "DLSafeRule"):
            raise _Unsayable("annotations on a declaration, a datatype definition or a rule")
        if kind == "Declaration":
            self._subject(operands[0])
            return
        notes = f"Annotations: {self._list(annotations)}{_MARGIN}" if annotations else ""
        # In its own frame, OWLAPI would miss that a class is disjoint with itself.
        is_list = kind in _SETS and (len(operands) != 2 or (kind == "DisjointClasses" and len(set(operands)) == 1))
        for at, section in enumerate(() if is_list else _PLACES.get(kind, ())):
            if section and terms[operands[at]][0] in LEAVES:
                frame = self._frames[self._subject(operands.pop(at))]
                is_chain = kind == "SubObjectPropertyOf" and terms[operands[0]][0] == "ObjectPropertyChain"
                items = frame.setdefault("SubPropertyChain" if is_chain else section, [])
                items.append(notes + self._item(kind, operands))
                return
        if kind == "DLSafeRule":
            self._frameless.append(f"\nRule:\n    {self._text(statement)}\n")
        elif kind not in _SETS:
            is_general = kind == "SubClassOf"
            raise _Unsayable("a subclass axiom with no name on either side" if is_general else "an unnamed subject")
        elif kind == "SameIndividual" and annotations:  # OWLAPI expects them after the individuals, against the grammar
            raise _Unsayable("annotations on more than two individuals that are the same")
        else:
            self._frameless.append(f"\n{_SETS[kind][1]}:\n    {notes.removesuffix('    ')}{self._list(operands)}\n")

    def _item(self, kind: str, operands: list[int]) -> str:
        """What follows the keyword of a section."""
        if kind in _CHARACTERISTICS:
            return _CHARACTERISTICS[kind]
        if kind.endswith("Assertion"):
            return "not " * kind.startswith("Negative") + " ".join(map(self._text, operands))
        if kind.startswith("AnnotationProperty"):
            return _in_full(self._terms.iri(operands[0]))
        return self._list(operands)

    def _subject(self, leaf: int) -> Term:
        """The key of its frame, which this makes. An annotated IRI that names no entity becomes an individual."""
        kind, name = self._terms[leaf]
        if kind == "IRI":
            entities = [(each, name) for each in _FRAMES if (each, name) in self._terms.ids]  # an import's count too
            kind = min(entities, key=lambda each: each not in self._declared, default=["NamedIndividual"])[0]
        if kind == "AnonymousIndividual":
            name = "_:" + self._order.label(leaf)
        self._name(kind, name)  # so that it is refused here, where the axiom is known
        self._frames.setdefault((kind, name), {})
        return kind, name

    def _name(self, kind: str, name: str) -> str:
        if kind == "AnonymousIndividual":
            return name
        return _in_full(name) if kind == "Class" and name in self._punned else self._names[name]

    def _list(self, members: Sequence[int]) -> str:
        if not members:
            raise _Unsayable("an empty list")
        return ", ".join(map(self._text, members))

    def _text(self, id_: int) -> str:
        return self._leaves.get(id_) or unfold(id_, self._parts)

    def _parts(self, id_: int) -> Sequence[int | str]:
        terms = self._terms
        if terms[id_][0] in LEAVES:
            return [self._leaves.get(id_) or self._leaves.setdefault(id_, self._leaf(id_))]
        term, annotations = as_written(terms, self._order, id_)
        for kind, *fields in (terms[each] for each in terms.operands(id_) if self._punned):
            if kind in _OTHER_SORT and fields[0] in self._punned and self._names[fields[0]].startswith("<"):
                raise _Unsayable("a property that is a class too and has no prefix")
        match term:
            case ("Annotation", property_, value):
                listed = [piece for each in annotations for piece in (", ", each)][1:]
                return [*(["Annotations: ", *listed, " "] if listed else []), property_, " ", value]
            case (_,) | ("DatatypeRestriction" | "BuiltInAtom", _):
                raise _Unsayable("an empty list")
            case ("FacetRestriction", facet, value):
                if terms.iri(facet) not in _FACETS:
                    raise _Unsayable("an unknown facet")
                # OWLAPI gives a bare number the datatype that is restricted.
                return [_FACETS[terms.iri(facet)], " ", self._literal(*terms[value][1:])]
            case ("BuiltInAtom", name, *arguments):
                if len(arguments) < 3 and not terms.iri(name).startswith(SWRLB):
                    raise _Unsayable("a custom built-in that looks like a class or a property")
                return [f"{_in_full(terms.iri(name))}({self._list(arguments)})"]
            case ("ClassAtom", class_, argument) if terms[class_][0] == "ObjectOneOf":
                return ["(", class_, ")(", argument, ")"]
            case ("ObjectPropertyAtom", property_, *_) if terms[property_][0] != "ObjectProperty":
                raise _Unsayable("an atom of an inverse property")
            case ("DataRangeAtom", range_, argument):
                if not terms[range_][0].startswith("Datatype") or terms[argument][0] != "Variable":
                    raise _Unsayable("an atom of a data range, other than a datatype with a variable")
        return pieces(terms, term)

    def _leaf(self, id_: int) -> str:
        match self._terms[id_]:
            case ("Literal", lexical, datatype, language):
                is_bare = datatype in _BARE and _BARE[datatype].fullmatch(lexical)
                return str(lexical) if is_bare else self._literal(lexical, datatype, language)
            case ("Variable", iri):
                return "?" + _in_full(iri)  # readers differ on the namespace of a short one
            case ("IRI", iri):
                kinds = ("Class", "ObjectProperty", "DataProperty", "NamedIndividual")  # OWLAPI shortens no others
                return self._names[iri] if any((kind, iri) in self._declared for kind in kinds) else _in_full(iri)
            case (kind, iri) if (_OTHER_SORT.get(kind), iri) in self._declared:
                raise _Unsayable("a name that is both an object property and a data property")
        return self._name(*self._subject(id_))

    def _literal(self, lexical: str, datatype: str, language: str) -> str:
        if language or datatype == XSD + "string":
            return quoted(lexical) + (language and "@" + language)
        self._frames.setdefault(("Datatype", datatype), {})
        return f"{quoted(lexical)}^^{self._names[datatype]}"


def _in_full(iri: str) -> str:
    text = bracketed(iri)
    if re.search(r"\s", iri):
        raise _Unsayable(f"the white space in {text}")
    return text
