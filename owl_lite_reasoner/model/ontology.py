"""An ontology as the engines see it: logical axioms over a signature."""

import re
from bisect import bisect_left, insort
from collections.abc import Callable, Collection, Iterable, Sequence
from copy import copy
from itertools import chain
from typing import Any, NamedTuple

from owl_lite_reasoner.errors import InputError
from owl_lite_reasoner.model.grammar import ENTITIES
from owl_lite_reasoner.model.manchester import short_name
from owl_lite_reasoner.model.names import Abbreviations
from owl_lite_reasoner.model.terms import BUILT_IN_COUNT, Terms

Labeller = Callable[[str], tuple[str, str] | None]  # from an IRI to its label and that one's language


class Omission(NamedTuple):
    """An axiom that was not fully used, in Manchester syntax or as its triples, and why."""

    axiom: str
    reason: str

    def __str__(self) -> str:
        return f"{self.axiom}: {self.reason}"


class Edit(NamedTuple):
    """What happens to an ontology: axioms that it lacks or has, and entities that its signature lacks or has."""

    added: Collection[int] = ()
    removed: Collection[int] = ()
    entered: Collection[int] = ()
    left: Collection[int] = ()


class Ontology:
    """The axioms read from a source. Its signature is every entity in `terms` now, except built-in and fresh ones."""

    def __init__(
        self,
        terms: Terms,
        axioms: Iterable[int],
        *,
        label: Labeller = lambda iri: None,
        omissions: Iterable[Omission] = (),
        warnings: Iterable[str] = (),
    ) -> None:
        self.terms = terms
        self._listed: list[int] | None = list(dict.fromkeys(axioms))  # at least one of these two holds the axioms
        self._stated: dict[int, None] | None = None
        self.label = label
        self.omissions = list(omissions)  # could not be read, so no result is complete
        self.warnings = list(warnings)  # worth telling, but no axiom was lost
        self.abbreviations = Abbreviations()
        # How to read its documents again, for what no axiom holds, such as annotations.
        self.documents: list[Callable[[Any], Any]] = []
        self.imported: list[Callable[[Any], Any]] = []
        self.rdf_documents: tuple[list[Callable[[Any], Any]], bool] = [], False  # in order, and whether read whole
        self.scope = ""  # what the labels of its blank nodes begin with
        self.scopes: dict[Callable[[Any], Any], str] = {}  # the same, for each document that is not RDF
        self.stamps: dict[Callable[[Any], Any], object] = {}  # of each document, to tell whether it has changed
        self.is_edited = False  # since it was read
        self._size = len(terms)
        self._moved: dict[int, bool] = {}  # the entities that edits have put into the signature, or taken out
        self._indexes: dict[tuple[str, bool], dict[str, list[str]]] = {}  # of IRIs, by local name or by label
        self.signature = {kind: terms.entities(kind) for kind in ENTITIES}

    def __copy__(self) -> "Ontology":
        """It shares the table of terms. Edits to either do not show in the other."""
        other = object.__new__(Ontology)
        vars(other).update(vars(self), _listed=self.axioms, _stated=None, _moved=self._moved.copy(), _indexes={})
        other.signature = {kind: entities.copy() for kind, entities in self.signature.items()}
        return other

    @property
    def axioms(self) -> list[int]:
        if self._listed is None:
            self._listed = list(self.stated)
        return self._listed

    @axioms.setter
    def axioms(self, axioms: list[int]) -> None:
        self._listed, self._stated = axioms, None

    @property
    def stated(self) -> dict[int, None]:
        """The axioms as a set. Unlike the list, it is not made again after an edit."""
        if self._stated is None:
            self._stated = dict.fromkeys(self.axioms)
        return self._stated

    def edit(self, edit: Edit) -> None:
        indexes, self._indexes, self.is_edited = self._indexes, {}, True
        for entity in edit.entered:
            self._moved[entity] = True
            insort(self.signature[self.terms[entity][0]], entity)
        stated, self._listed = self.stated, None
        for axiom in edit.removed:
            del stated[axiom]
        stated.update(dict.fromkeys(edit.added))
        for entity in edit.left:
            self._moved[entity] = False
            entities = self.signature[self.terms[entity][0]]
            del entities[bisect_left(entities, entity)]
        for kind, iri in map(self.terms.__getitem__, chain(edit.entered, edit.left)):
            for by_label in (each for each in (False, True) if (kind, each) in indexes):
                index = indexes[kind, by_label]
                if name := self._name(iri, by_label):
                    index[name] = [each for each in [*index.get(name, ()), iri] if self.has(each, [kind])]
        self._indexes = indexes

    def declares(self, entity: int) -> bool:
        """Whether it is in the signature, or built in."""
        return self._moved.get(entity, 0 <= entity < self._size)

    def entity(self, kind: str, iri: str) -> int:
        """A member of the signature, or a built-in entity. "Property" stands for either sort."""
        kinds = ["ObjectProperty", "DataProperty"] if kind == "Property" else [kind]
        if not self.has(iri, kinds) and self.named(iri, kinds):  # a prefixed name looks like an IRI
            iri = self.resolve(iri, kinds)
        for each in kinds:
            if self.declares(id_ := self.terms.ids.get((each, iri), -1)):
                return id_
        known = [self.terms.iri(entity) for each in kinds for entity in self.signature[each]]
        raise InputError(f"the ontology has no {kind} <{iri}>{suggestion(iri, known)}")

    def named(self, name: str, kinds: Sequence[str]) -> list[str]:
        """The IRIs of the entities that have this IRI, or else this prefixed name or OBO id, local name or label."""
        if self.has(name, kinds):
            return [name]
        if expanded := self.expanded(name, kinds):
            return expanded
        tail = name.replace(":", "_")  # EFO:0000001 is outside OBO's namespace
        return self._called(tail, kinds, by_label=False) or self._called(name, kinds, by_label=True)

    def forget_labels(self) -> None:
        """They have changed."""
        self._indexes = {key: index for key, index in self._indexes.items() if not key[1]}

    def _called(self, name: str, kinds: Sequence[str], by_label: bool) -> list[str]:
        for kind in kinds:
            if (kind, by_label) not in self._indexes:
                index: dict[str, list[str]] = {}
                for iri in self.iris([kind]):
                    if known := self._name(iri, by_label):
                        index.setdefault(known, []).append(iri)
                self._indexes[kind, by_label] = index
        return list(dict.fromkeys(iri for kind in kinds for iri in self._indexes[kind, by_label].get(name, ())))

    def _name(self, iri: str, by_label: bool) -> str | None:
        return (self.label(iri) or (None,))[0] if by_label else short_name(iri)

    def expanded(self, name: str, kinds: Sequence[str]) -> list[str]:
        return [iri for iri in self.abbreviations.expansions(name) if self.has(iri, kinds)]

    def has(self, iri: str, kinds: Sequence[str]) -> bool:
        return any(self.declares(self.terms.ids.get((kind, iri), -1)) for kind in kinds)

    def display_name(self, iri: str) -> str:
        """The label, unless it is a translation of a local name that is readable itself."""
        local = short_name(iri)
        text, language = self.label(iri) or (local, "")
        return local if language[:2] not in ("", "en") and not re.search(r"\d{3}", local) else text

    def resolve(self, name: str, kinds: Sequence[str]) -> str:
        found = self.named(name, kinds)
        if len(found) > 1:
            raise InputError(f"{name} could be {' or '.join(f'<{iri}>' for iri in sorted(found))}; write one of those")
        if not found:
            noun = kinds[0].removeprefix("Object").removeprefix("Named").lower()
            raise InputError(f"there is no {noun} named {name}{suggestion(name, self.iris(kinds))}")
        return found[0]

    def iris(self, kinds: Sequence[str]) -> list[str]:
        """Those of the signature and of the built-in entities."""
        built_in = [each for each in range(BUILT_IN_COUNT) if self.terms[each][0] in kinds]
        return list(
            dict.fromkeys(self.terms.iri(each) for kind in kinds for each in (*self.signature[kind], *built_in))
        )

    def with_axioms(self, axioms: Iterable[int]) -> "Ontology":
        """A part of the ontology, whose signature is just what those axioms mention."""
        part = copy(self)
        part.axioms, part.omissions, part.warnings = list(axioms), [], []
        part.signature = {kind: [] for kind in ENTITIES}
        for id_ in self.terms.subterms(part.axioms):
            if (kind := self.terms[id_][0]) in part.signature and id_ >= BUILT_IN_COUNT:
                part.signature[kind].append(id_)
        return part

    def extended(self, axioms: Iterable[int], classes: Iterable[int], individuals: Iterable[int] = ()) -> "Ontology":
        """With more axioms and named individuals, and with only these classes in its signature."""
        whole = copy(self)
        whole.axioms = [*self.axioms, *axioms]
        named = [*self.signature["NamedIndividual"], *individuals]
        whole.signature = self.signature | {"Class": list(classes), "NamedIndividual": named}
        return whole

    def moved_to(self, terms: Terms) -> "Ontology":
        """The same axioms in another table, with anonymous individuals of their own."""
        ids = terms.copies(self.terms, chain(self.axioms, *self.signature.values()), terms.new_scope())
        axioms = [ids[axiom] for axiom in self.axioms]
        return Ontology(terms, axioms, label=self.label, omissions=self.omissions, warnings=self.warnings)


def suggestion(iri: str, known: Iterable[str]) -> str:
    """The end of a message about a misspelt IRI. Namespaces are all alike, so local names are compared."""
    from difflib import get_close_matches

    names = {short_name(each).casefold(): each for each in known}
    close = get_close_matches(short_name(iri).casefold(), names, n=1, cutoff=0.75)
    return f"; did you mean <{names[close[0]]}>?" if close else ""
