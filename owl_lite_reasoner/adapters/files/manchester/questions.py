"""One expression or axiom in Manchester syntax, as a user types it: names are IRIs, local names or labels."""

import re
from collections.abc import Iterator
from contextlib import contextmanager

from owl_lite_reasoner.adapters.files.builder import Builder
from owl_lite_reasoner.adapters.files.content import Content
from owl_lite_reasoner.adapters.files.document import Labels, Unreadable
from owl_lite_reasoner.adapters.files.manchester.frames import SECTIONS, Parser
from owl_lite_reasoner.adapters.files.manchester.tokens import Tokens, descend
from owl_lite_reasoner.budget import Budget
from owl_lite_reasoner.errors import InputError
from owl_lite_reasoner.model.datatypes.values import DATATYPES
from owl_lite_reasoner.model.ontology import Ontology
from owl_lite_reasoner.model.terms import Terms

_DATATYPE_NAMES = {name: iri for iri, name in DATATYPES.items()}
_CHARACTERISTIC = r"(?:(?:Inverse)?Functional|(?:Irr|R)eflexive|(?:As|S)ymmetric|Transitive):"


class Question(Parser):
    """With `is_open`, a name that the ontology lacks is a new entity rather than a mistake.

    What is read goes into `terms`, by default the ontology's own.
    """

    def __init__(
        self,
        ontology: Ontology,
        text: str,
        is_open: bool = False,
        builder: Builder | None = None,
        terms: Terms | None = None,
    ) -> None:
        self._ontology, self._is_open, self._terms = ontology, is_open, terms or ontology.terms
        super().__init__(
            Content("", "", text.encode(errors="replace"), "Manchester"),
            builder or Builder(self._terms, Labels(), False, ontology.terms),
            Budget(),
        )

    def term(self, kind: str) -> int:
        """A class expression, a property expression for "Property", or an individual."""
        with self._reading():
            if kind == "Class":
                return int(descend(self._read.expression("Object")))
            operand = self._read.property() if kind == "Property" else self._read.name(kind)
            if isinstance(operand, int):
                return operand
            return self._terms.intern(self._ontology.terms[self._ontology.entity(kind, str(operand))])

    def axioms(self) -> list[int]:
        """As in "A SubClassOf B", "a Type C", "a r b", "r Domain C" or "Transitive: r"."""
        tokens, read = self.tokens, self._read
        with self._reading():
            if re.fullmatch(_CHARACTERISTIC, tokens.next):
                name, property_ = tokens.take()[:-1], read.property()
                self._state(f"{name}{'Data' if read.is_data(property_) else 'Object'}Property", [property_])
            elif tokens.next.endswith(":"):
                self.frame_or_axiom()
            else:
                self._sentence()
        return self._builder.document.axioms

    def _sentence(self) -> None:
        tokens, read, scan = self.tokens, self._read, Tokens(self._text, self._budget)
        keywords = {each for sections in SECTIONS.values() for each in sections}
        words = [_section(word) for word in iter(scan.take, "")]
        section = next((word for word in words if word in keywords), "Facts:")
        is_property = tokens.next == "inverse" or self._ontology.named(
            tokens.next.strip("'<>"), ("ObjectProperty", "DataProperty")
        )
        if section in SECTIONS["NamedIndividual"]:
            frame, subject = "NamedIndividual", read.individual()
        elif section in SECTIONS["Class"] and not (is_property and words[1] == section):
            frame, subject = "Class", descend(read.expression("Object"))
        else:
            subject = read.property()
            frame = "DataProperty" if read.is_data(subject) else "ObjectProperty"
        if section not in SECTIONS[frame] or (section != "Facts:" and _section(tokens.take()) != section):
            raise Unreadable("write an axiom such as 'A SubClassOf B', 'a Type C' or 'a r b'")
        self._item(frame, section, subject)

    @contextmanager
    def _reading(self) -> Iterator[None]:
        try:
            yield
            if self.tokens.next:
                raise self.tokens.unexpected("the end")
        except Unreadable as error:
            raise InputError(f"in {self._text[:200]!r}: {error}") from None

    def _iri(self, name: str, kinds: tuple[str, ...]) -> str:
        bare = re.sub(r"\\(.)", r"\1", name[1:-1]) if name[0] in "'<" else name.removeprefix(":")
        if kinds == ("Datatype",) and (bare in _DATATYPE_NAMES or bare in DATATYPES):
            return _DATATYPE_NAMES.get(bare, bare)
        if name.startswith(("owl:", "xsd:", "rdf:", "rdfs:", "swrlb:")):
            return self._builder.expand(name)
        if name.startswith(":") and kinds and self._ontology.expanded(name, kinds):
            bare = name
        if not kinds:
            return _plain_iri(bare)
        if self._is_open and not self._ontology.named(bare, kinds):
            return self._new_iri(name, bare)
        try:
            return self._ontology.resolve(bare, kinds)
        except InputError as error:
            raise Unreadable(error.cause) from None

    def _new_iri(self, name: str, bare: str) -> str:
        return _plain_iri(bare)


def _plain_iri(name: str) -> str:
    return name if ":" in name else "urn:name#" + name


def _section(word: str) -> str:
    return {"Type": "Types"}.get(word.rstrip(":"), word.rstrip(":")) + ":"
