"""Reasoning after an edit, over only the part of the ontology that the edit can reach.

The saturation of the last full run is kept. It gives each class a canonical model, in which most other classes are empty.
An axiom whose left side needs one of those holds in that model and took no part in making it, so adding or removing the
axiom leaves the class where it was. The other classes, the properties and the individuals are done again, on their module.
"""

from collections.abc import Iterable, Iterator
from itertools import islice

from owl_lite_reasoner.budget import Budget
from owl_lite_reasoner.el.dependencies import Dependencies
from owl_lite_reasoner.facts.assertions import ABOUT_INDIVIDUALS
from owl_lite_reasoner.knowledge.base import Task
from owl_lite_reasoner.knowledge.inference import infer
from owl_lite_reasoner.knowledge.modules import Modules
from owl_lite_reasoner.knowledge.properties import class_modules
from owl_lite_reasoner.model.graphs import reachable
from owl_lite_reasoner.model.ontology import Edit, Ontology
from owl_lite_reasoner.model.terms import THING
from owl_lite_reasoner.normal.core import Core
from owl_lite_reasoner.normal.findings import Findings
from owl_lite_reasoner.normal.premises import Premises
from owl_lite_reasoner.results import Inferences, Wanted

_CLASS_AXIOMS = {"SubClassOf", "EquivalentClasses", "DisjointClasses", "DisjointUnion"}
_INCLUSIONS = {"SubClassOf", "SubObjectPropertyOf", "SubDataPropertyOf"}
_EQUIVALENCES = {"EquivalentClasses", "EquivalentObjectProperties", "EquivalentDataProperties"}


class Incremental:
    """Follows an ontology that is edited in place."""

    def __init__(self, ontology: Ontology) -> None:
        self._ontology = ontology
        self._baseline: _Baseline | None = None
        self.latest = Task.on(ontology, Budget())  # the work of the latest `infer`
        self._whole: Inferences | None = None  # its result, if it was about all classes
        self._seeds: set[int] = set()  # the classes to do again, and the axioms added, since the baseline
        self._spent = 0  # the size of the modules since then

    def note(self, edit: Edit, budget: Budget) -> None:
        if self._baseline is None:
            return
        added = [axiom for axiom in edit.added if not self._baseline.shows(axiom)]
        affected = self._baseline.affected(added + edit.removed, budget)
        if affected is None:
            self._baseline = None
        else:
            self._seeds.update(affected, edit.classes, added)

    def infer(self, budget: Budget, wanted: Wanted) -> tuple[Inferences, set[int] | None]:
        """The inferences, and the classes that they are about if not all. These include any that have gone."""
        self._whole = None
        if part := self._part(budget):
            classes = {each for each in self._seeds if part.terms[each][0] == "Class"}
            self.latest = Task.on(part, budget)
            return infer(self.latest, wanted), classes.union(part.signature["Class"])
        return self._infer_all(budget, wanted), None

    def confirm(self) -> None:
        """The caller has taken in the latest inferences, and needs only changes from now on."""
        task, self.latest = self.latest, Task.on(self._ontology, Budget())
        if self._whole:
            inferences, self._whole, self._baseline = self._whole, None, None
            engines = task.base.engines
            if engines and engines.saturation and inferences.omissions == self._ontology.omissions:
                dependencies = engines.saturation.dependencies()
                self._baseline = _Baseline(inferences, engines.findings, dependencies, class_modules(task))
                self._seeds, self._spent = self._baseline.doubtful(), 0

    def _infer_all(self, budget: Budget, wanted: Wanted) -> Inferences:
        self.latest = Task.on(self._ontology, budget)
        self._whole = infer(self.latest, wanted)
        return self._whole

    def _part(self, budget: Budget) -> Ontology | None:
        """None where a full run is as cheap, or will be repaid by the smaller modules after it."""
        whole = self._ontology
        limit = len(whole.axioms) // 2
        if self._baseline is None or self._spent > 4 * limit:
            return None
        module = list(islice(self._baseline.modules.axioms(set(whole.axioms), sorted(self._seeds)), limit))
        budget.poll()
        if len(module) == limit:
            return None
        self._spent += len(module)
        part = whole.with_axioms(module)
        classes = self._seeds.intersection(whole.signature["Class"]).union(part.signature["Class"])
        part.signature = whole.signature | {"Class": sorted(classes)}
        part.omissions, part.warnings = whole.omissions, whole.warnings
        return part


class _Baseline:
    def __init__(
        self, inferences: Inferences, findings: Findings, dependencies: Dependencies, modules: Modules
    ) -> None:
        self._terms, self._dependencies, self.modules = inferences.ontology.terms, dependencies, modules
        self._taxonomies = [inferences.classes, inferences.object_properties, inferences.data_properties]
        classes = findings.entities[: findings.class_count]
        self._atoms = dict(zip(classes, findings.atoms, strict=True))
        self._atoms |= {other: self._atoms[each] for each, others in findings.synonyms.items() for other in others}
        self._synonyms = findings.synonyms
        self._classes = dict(zip(findings.roots, classes, strict=False))
        self._premises = Premises(self._terms)

    def shows(self, axiom: int) -> bool:
        """Whether the axiom is a link of a hierarchy, as those are that reasoning itself adds."""
        kind, *operands = self._terms[axiom]
        for taxonomy in filter(None, self._taxonomies):
            nodes = [taxonomy.node.get(each, -1) for each in operands]
            if kind in _INCLUSIONS and nodes[1] in taxonomy.parents.get(nodes[0], ()):
                return True
            if kind in _EQUIVALENCES and len(set(nodes)) == 1 and -1 not in nodes:
                return True
        return False

    def affected(self, axioms: list[int], budget: Budget) -> set[int] | None:
        """The classes whose canonical model may depend on one of the axioms, or None if that may be all."""
        terms = self._terms
        if not axioms:
            return set()
        class_axioms = [axiom for axiom in axioms if terms[axiom][0] not in ABOUT_INDIVIDUALS]
        if any(terms[axiom][0] not in _CLASS_AXIOMS for axiom in class_axioms):
            return None
        if (core := Core(terms, class_axioms, budget)).uses_top_property():
            return None
        needed = [self._needed(side) for side in _left_sides(core)]
        if not all(needed):
            return None
        return self._dependents({min(names, key=self._frequency) for names in needed})

    def doubtful(self) -> set[int]:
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
