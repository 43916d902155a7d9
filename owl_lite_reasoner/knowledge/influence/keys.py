"""The individuals that a key on a data property may make equal: those that share an asserted value for it.

That holds if the ontology can force no value on the property, and leaves room for all unstated ones to differ.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator

from owl_lite_reasoner.knowledge.influence.outline import Unbounded
from owl_lite_reasoner.model.datatypes.ranges import DataRanges
from owl_lite_reasoner.model.graphs import reachable
from owl_lite_reasoner.model.terms import TOP_DATA_PROPERTY, Terms
from owl_lite_reasoner.model.vocabulary import RDF, RDFS, XSD

# Any intersection of these and their complements is empty or vast.
_VAST = {
    XSD + name for name in ("string", "normalizedString", "anyURI", "dateTime", "decimal", "integer", "long", "int")
}
_VAST |= {XSD + "positiveInteger", RDF + "PlainLiteral", RDFS + "Literal"}
_LINKS = ("SubDataPropertyOf", "EquivalentDataProperties")
_HARMLESS = {
    *_LINKS,
    "DisjointDataProperties",
    "DataPropertyDomain",
    "FunctionalDataProperty",
    "HasKey",
    "DataPropertyAtom",
}


class Keys:
    def __init__(self, terms: Terms, schema: Collection[int], assertions: Iterable[int]) -> None:
        self._terms, self._ranges = terms, DataRanges(terms, {})
        self._family: dict[int, int] = {}  # of each property whose values count: the first that it may share them with
        self._holders: defaultdict[int, dict[object, set[int]]] = defaultdict(dict)  # by family and value: assertions
        listed = (terms[each][2:] for each in schema if terms[each][0] == "HasKey")
        keys = [data for key in listed if (data := [each for each in key if terms[each][0] == "DataProperty"])]
        if not keys:
            return
        assertions = list(assertions)
        classes = {terms[each][1] for each in assertions if terms[each][0] == "ClassAssertion"}
        forced, links = self._forced([*schema, *classes]), self._links(schema)
        for property_ in (each for key in keys for each in key):
            family = reachable([property_], links.__getitem__)
            if forced.isdisjoint([*family, TOP_DATA_PROPERTY]):
                self._family |= dict.fromkeys(family, min(family))
        for axiom in assertions:
            self.add(axiom)
        usable = [{self._family[each] for each in key if each in self._family} for key in keys]
        if not all(usable):
            raise Unbounded
        # One property of a key is enough, and that with the most values binds the fewest.
        chosen = {max(sorted(families), key=lambda each: len(self._holders[each])) for families in usable}
        self._family = {each: family for each, family in self._family.items() if family in chosen}

    def add(self, axiom: int) -> None:
        term = self._terms[axiom]
        if self._family and term[0] == "ClassAssertion":
            if not self._forced([term[1]]).isdisjoint([*self._family, TOP_DATA_PROPERTY]):
                raise Unbounded
        else:
            self._sharing(axiom).add(axiom)

    def remove(self, axiom: int) -> None:
        self._sharing(axiom).discard(axiom)

    def twins(self, axiom: int) -> set[int]:
        """The other individuals with the value that an assertion gives."""
        sharing = self._sharing(axiom)
        return {self._terms[each][2] for each in sharing} - {self._terms[axiom][2]} if len(sharing) > 1 else set()

    def _sharing(self, axiom: int) -> set[int]:
        term = self._terms[axiom]
        if term[0] != "DataPropertyAssertion" or term[1] not in self._family:
            return set()
        if not (value := self._ranges[term[3]].single):
            raise Unbounded
        return self._holders[self._family[term[1]]].setdefault(value, set())

    def _links(self, schema: Iterable[int]) -> defaultdict[int, list[int]]:
        links = defaultdict[int, list[int]](list)
        for kind, *properties in map(self._terms.__getitem__, schema):
            if kind in _LINKS and (kind, properties[-1]) != ("SubDataPropertyOf", TOP_DATA_PROPERTY):
                for each in properties:
                    links[each] += properties
        return links

    def _forced(self, roots: Iterable[int]) -> set[int]:
        """The data properties that some terms may give a particular value, or one of a few."""
        terms = self._terms

        def operands(id_: int) -> Iterator[int]:
            kind, *_, last = terms[id_]
            if kind == "Head":
                yield from (each for atom in terms.operands(id_) for each in terms.operands(atom))
            elif kind not in _HARMLESS and not (terms[last][0] == "Datatype" and terms.iri(last) in _VAST):
                yield from terms.operands(id_)

        compound = filter(terms.operands, terms.subterms(roots))
        return {each for id_ in compound for each in operands(id_) if terms[each][0] == "DataProperty"}
