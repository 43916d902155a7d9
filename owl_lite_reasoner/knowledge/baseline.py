"""The classes that edits can move.

The saturation of the last full run is kept. It gives each class a canonical model, in which most other classes are empty.
An axiom whose left side needs one of those holds in that model and took no part in making it, so adding or removing the
axiom leaves the class where it was.
"""

from collections.abc import Iterable, Iterator

from owl_lite_reasoner.budget import Budget
from owl_lite_reasoner.el.dependencies import Dependencies
from owl_lite_reasoner.facts.assertions import ABOUT_INDIVIDUALS
from owl_lite_reasoner.model.graphs import reachable
from owl_lite_reasoner.model.terms import THING, Term, Terms
from owl_lite_reasoner.normal.core import Core
from owl_lite_reasoner.normal.findings import Findings
from owl_lite_reasoner.normal.premises import Premises
from owl_lite_reasoner.results import Taxonomy

_CLASS_AXIOMS = {"SubClassOf", "EquivalentClasses", "DisjointClasses", "DisjointUnion"}
_INCLUSIONS = {"SubClassOf", "SubObjectPropertyOf", "SubDataPropertyOf"}
_EQUIVALENCES = {"EquivalentClasses", "EquivalentObjectProperties", "EquivalentDataProperties"}


def is_link(axiom: Term, taxonomies: Iterable[Taxonomy]) -> bool:
    """Whether one of the hierarchies shows the axiom, as they do those that reasoning itself adds."""
    kind, *operands = axiom
    for taxonomy in taxonomies:
        nodes = [taxonomy.node.get(each, -1) for each in operands]
        if kind in _INCLUSIONS and nodes[1] in taxonomy.parents.get(nodes[0], ()):
            return True
        if kind in _EQUIVALENCES and len(set(nodes)) == 1 and -1 not in nodes:
            return True
    return False


class Baseline:
    def __init__(
        self, terms: Terms, taxonomies: list[Taxonomy], findings: Findings, dependencies: Dependencies
    ) -> None:
        self._terms, self._taxonomies, self._dependencies = terms, taxonomies, dependencies
        classes = findings.entities[: findings.class_count]
        self._atoms = dict(zip(classes, findings.atoms, strict=True))
        self._atoms |= {other: self._atoms[each] for each, others in findings.synonyms.items() for other in others}
        self._synonyms = findings.synonyms
        self._classes = dict(zip(findings.roots, classes, strict=False))
        self._premises = Premises(terms)
        self.seeds = self._doubtful()  # the classes that may have moved since the full run, and the axioms added

    def note(self, added: list[int], removed: list[int], budget: Budget) -> bool:
        """Add to the seeds the classes whose canonical model may depend on one of the axioms. False if all may."""
        terms = self._terms
        added = [axiom for axiom in added if not is_link(terms[axiom], self._taxonomies)]
        self.seeds.update(added)
        class_axioms = [axiom for axiom in added + removed if terms[axiom][0] not in ABOUT_INDIVIDUALS]
        if not class_axioms:
            return True
        if any(terms[axiom][0] not in _CLASS_AXIOMS for axiom in class_axioms):
            return False
        if (core := Core(terms, class_axioms, budget)).uses_top_property():
            return False
        needed = [self._needed(side) for side in _left_sides(core)]
        if not all(needed):
            return False
        self.seeds |= self._dependents({min(names, key=self._frequency) for names in needed})
        return True

    def _doubtful(self) -> set[int]:
        """The classes that any edit may move, and those below them, whose direct parents then change."""
        classes = self._classes_of(self._dependencies.doubtful)
        return classes | self._dependents(classes)

    def _dependents(self, classes: set[int]) -> set[int]:
        return self._classes_of(self._dependencies.dependents([self._atoms[c] for c in classes if c in self._atoms]))

    def _classes_of(self, contexts: set[int]) -> set[int]:
        classes = {self._classes[context] for context in contexts if context in self._classes}
        return classes.union(*(others for each, others in self._synonyms.items() if each in classes))

    def _needed(self, conjuncts: list[int]) -> list[int]:
        """Named classes without which the intersection is empty."""

        def parts(class_: int) -> Iterable[int]:
            term = self._terms[class_]
            if term[0] == "ObjectSomeValuesFrom" and class_ in self._premises:
                return term[2:]
            return term[1:] if term[0] == "ObjectIntersectionOf" else ()

        return [each for each in reachable(conjuncts, parts) if self._terms[each][0] == "Class" and each != THING]

    def _frequency(self, class_: int) -> int:
        return self._dependencies.frequency(self._atoms[class_]) if class_ in self._atoms else 0


def _left_sides(core: Core) -> Iterator[list[int]]:
    """As conjuncts."""
    yield from ([sub] for sub, _, _ in core.inclusions)
    yield from ([side] for a, b, _ in core.equivalences for side in (a, b))
    for members, _ in core.disjoint_classes:
        yield from [members] if len(members) == 2 else ([each] for each in members)
