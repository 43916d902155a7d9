"""Reasoning after edits, over only the part of the ontology that they can reach.

`influence/` finds the individuals that an edit to the assertions may change, and `baseline.py` the classes that an edit
to the schema may move. `parts.py` reasons about those, and patches the stages that were kept.
"""

from bisect import bisect_left
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import chain, filterfalse, islice

from owl_lite_reasoner.budget import paused_collector
from owl_lite_reasoner.facts.assertions import ABOUT_INDIVIDUALS, KINDS
from owl_lite_reasoner.knowledge.base import KnowledgeBase, Task
from owl_lite_reasoner.knowledge.baseline import Baseline, is_link
from owl_lite_reasoner.knowledge.engines import Engines
from owl_lite_reasoner.knowledge.inference import all_data_values, all_object_values, checked, classified
from owl_lite_reasoner.knowledge.influence import Influence
from owl_lite_reasoner.knowledge.modules import Modules
from owl_lite_reasoner.knowledge.parts import Incomplete, Part, Stages
from owl_lite_reasoner.knowledge.properties import class_modules, hierarchies
from owl_lite_reasoner.model.ontology import Edit, Ontology
from owl_lite_reasoner.model.terms import TOP_OBJECT_PROPERTY
from owl_lite_reasoner.results import Taxonomy

LARGEST_PART = 0.5  # of the axioms; beyond that a full run is as cheap
_PATCHED = (classified, hierarchies, all_object_values, all_data_values)
_PROPERTIES = ("ObjectProperty", "DataProperty")
_VALUES = {"ObjectPropertyAssertion": all_object_values, "DataPropertyAssertion": all_data_values}


@dataclass
class Revision:
    stages: Stages
    entities: set[int] = field(default_factory=set)  # that were done again
    inconsistent_part: KnowledgeBase | None = None
    influence: Influence | None = None  # for the ontology as it is now


class _TooWide(Exception):
    """The edits may reach most of the ontology."""


class _Inconsistent(Exception):
    """Its argument is the knowledge base of a part."""


class Incremental:
    """The latest results for a consistent state of an ontology, and the edits since."""

    def __init__(self, ontology: Ontology) -> None:
        self._ontology, self._terms = ontology, ontology.terms
        self._stages: Stages = {}
        self._edited: set[int] = set()  # the axioms and entities that have come or gone
        self._influence: Influence | None = None
        self._baseline: Baseline | None = None
        self._modules: Modules | None = None
        self._spent = 0  # the size of the modules since the full run

    def start_from(self, stages: Stages, engines: Engines | None) -> bool:
        """Take the results for the ontology as it is now. False if they are not such as can be patched."""
        wanted = _PATCHED if classified in stages else (checked,)
        patched = {each: stages[each] for each in wanted if each in stages}
        if not (patched and patched[wanted[0]].consistent):
            return False
        if any(each.omissions and each.omissions != self._ontology.omissions for each in patched.values()):
            return False
        if all_object_values in patched and all_object_values not in self._stages:
            self._influence = None
        self._stages, self._modules = patched, self._modules or stages.get(class_modules)
        if classified in patched and not self._baseline and engines and engines.saturation and engines.has_classified():
            self._spent, dependencies = 0, engines.saturation.dependencies()
            self._baseline = Baseline(self._terms, self._taxonomies(), engines.findings, dependencies)
        return True

    @property
    def influence(self) -> Influence | None:
        return self._influence

    def prepare(self) -> None:
        """Build now what the first edit of the schema would."""
        if self._baseline:
            self._class_modules()

    def note(self, edit: Edit) -> None:
        self._edited.symmetric_difference_update(chain(*edit))
        if "_schema" in vars(self):
            self._schema.symmetric_difference_update(filterfalse(self._is_assertion, [*edit.added, *edit.removed]))

    @paused_collector()
    def revise(self, task: Task) -> Revision | None:
        """The results for the ontology as it is now, or None if that takes a full run. It may be tried again."""
        try:
            return self._revise(task, self._net_edit())
        except _Inconsistent as error:
            part = error.args[0]
            return Revision({classified: replace(classified(part), ontology=self._ontology)}, set(), part.base)
        except (_TooWide, Incomplete):
            return None

    def accept(self, revision: Revision) -> None:
        self._stages, self._influence, self._edited = revision.stages, revision.influence, set()

    def _revise(self, task: Task, edit: Edit) -> Revision:
        terms, is_assertion = self._terms, self._is_assertion
        if self._baseline:
            self._baseline.seeds.update(each for each in [*edit.entered, *edit.left] if terms[each][0] == "Class")
            added, removed = (list(filterfalse(is_assertion, each)) for each in (edit.added, edit.removed))
            if not self._baseline.note(added, removed, task.budget):
                self._baseline = None
        # Reasoning that writes into the ontology itself adds what was entailed already, which changes no result.
        changed = [*filterfalse(self._is_shown, edit.added), *edit.removed]
        schema = set(filterfalse(is_assertion, changed))
        entities = {terms[each][0] for each in [*edit.entered, *edit.left]}
        first = classified if classified in self._stages else checked
        revision = Revision(self._stages | {first: replace(self._stages[first], ontology=self._ontology)})
        if schema or (first is classified and not entities.isdisjoint(["Class", *_PROPERTIES])):
            self._influence = None
            if self._baseline is None:
                raise _TooWide
            if self._has_few_assertions() or self._reaches_individuals(schema, edit):
                return self._revise_module(task, edit, revision, with_individuals=True)
            revision = self._revise_module(task, edit, revision, with_individuals=False)
        elif not all(map(is_assertion, edit.added)):
            self._influence = None
        try:
            return self._revise_individuals(task, edit, changed, revision)
        except _TooWide:
            return self._revise_module(task, edit, revision, with_individuals=True)

    def _revise_individuals(self, task: Task, edit: Edit, changed: list[int], revision: Revision) -> Revision:
        ontology, budget = self._ontology, task.budget
        added, removed = (set(filter(self._is_assertion, each)) for each in (edit.added, edit.removed))
        shown = added.difference(changed)
        added -= shown
        individuals = {each for each in [*edit.entered, *edit.left] if self._terms[each][0] == "NamedIndividual"}
        influence, self._influence = self._influence, None  # until it is known to stand for the earlier state again
        if influence and shown and influence.edit(sorted(shown), [], budget) is None:
            influence = None
        if not (added or removed or individuals):
            return replace(revision, influence=influence)
        if not influence:
            before = chain(filterfalse(added.__contains__, ontology.stated), sorted(removed))
            influence = Influence(self._terms, before, budget, all_object_values in self._stages)
        if (affected := influence.edit(sorted(added), sorted(removed), budget, individuals)) is None:
            raise _TooWide
        individuals |= affected
        axioms = influence.part(individuals, budget)
        if len(axioms) >= self._limit():
            raise _TooWide
        individuals = {each for each in individuals if self._terms[each][0] == "NamedIndividual"}
        part = Part(task, axioms, filter(ontology.declares, individuals))
        if not part.task.base.is_consistent(budget):
            if not shown and not revision.entities and influence.edit(removed, added, budget) is not None:
                self._influence = influence  # the edit is likely to be taken back
            raise _Inconsistent(part.task)
        if influence.may_merge_nominals and part.merges(revision.stages, influence.nominals):
            raise _TooWide
        if checked in revision.stages:
            part.require_complete()
            return replace(revision, influence=influence)
        stages = part.with_individuals(revision.stages, individuals)
        return Revision(stages, revision.entities | individuals, influence=influence)

    def _revise_module(self, task: Task, edit: Edit, revision: Revision, with_individuals: bool) -> Revision:
        """Do again all classes that may have moved since the full run, all properties, and perhaps all individuals."""
        ontology, terms, limit = self._ontology, self._terms, self._limit()
        # The seeds add up, so a full run is repaid by the smaller modules after it.
        if self._baseline is None or self._spent > 4 * limit:
            raise _TooWide
        seeds = sorted(self._baseline.seeds)
        found = self._class_modules().axioms(ontology.stated if with_individuals else self._schema, seeds)
        module = list(islice(task.budget.polled(found), limit))
        if len(module) == limit:
            raise _TooWide
        if not with_individuals:
            module = [axiom for axiom in module if terms[axiom][0] not in ABOUT_INDIVIDUALS]
            if self._mentions_individuals(module):
                return self._revise_module(task, edit, revision, with_individuals=True)
        self._spent += len(module)
        kinds = [*_PROPERTIES, "NamedIndividual"] if with_individuals else [*_PROPERTIES]
        classes = [each for each in seeds if terms[each][0] == "Class" and ontology.declares(each)]
        part = Part(task, module, chain(classes, *(ontology.signature[kind] for kind in kinds)))
        if not part.task.base.is_consistent(task.budget):
            raise _Inconsistent(part.task)
        stages = part.with_classes(revision.stages, set(edit.left))
        if with_individuals:
            gone = {each for each in edit.left if terms[each][0] == "NamedIndividual"}
            stages = part.with_individuals(stages, part.entities("NamedIndividual") | gone)
        return Revision(stages, revision.entities.union(part.entities("Class", *kinds), edit.left))

    def _net_edit(self) -> Edit:
        ontology = self._ontology
        entities = {each for each in self._edited if self._terms[each][0] in ontology.signature}
        axioms = self._edited - entities
        added, entered = set(filter(ontology.stated.__contains__, axioms)), set(filter(ontology.declares, entities))
        return Edit(*map(sorted, (added, axioms - added, entered, entities - entered)))

    def _is_shown(self, axiom: int) -> bool:
        """Whether the results have the axiom as one of their direct facts."""
        term, found = self._terms[axiom], self._stages.get(classified)
        if found is None:
            return False
        if term[0] == "ClassAssertion":
            return found.classes.node.get(term[1]) in found.types.get(term[2], ())
        if values := self._stages.get(_VALUES.get(term[0])):
            at = bisect_left(values.assertions, row := (term[2], term[1], term[3]))
            return bool(values.assertions[at : at + 1] == [row])
        if term[0] == "SameIndividual":
            return any(map(set(term[1:]).issubset, found.same))
        return is_link(term, self._taxonomies())

    def _reaches_individuals(self, axioms: set[int], edit: Edit) -> bool:
        """Whether one of the axioms is in the module of all that is, or was, asserted."""
        terms = self._terms
        if not axioms:
            return False
        classes = sorted({terms[each][1] for each in terms.of_kinds(["ClassAssertion"])})
        return not axioms.isdisjoint(self._class_modules().axioms(self._schema.union(edit.removed), classes))

    def _mentions_individuals(self, axioms: list[int]) -> bool:
        parts = self._terms.subterms(axioms)
        return TOP_OBJECT_PROPERTY in parts or any(self._terms[each][0].endswith("Individual") for each in parts)

    def _has_few_assertions(self) -> bool:
        """Then all individuals are done again sooner than their influence is worked out."""
        return 20 * len(self._terms.of_kinds(KINDS)) < len(self._ontology.stated)

    def _limit(self) -> int:
        return int(LARGEST_PART * len(self._ontology.stated))

    def _is_assertion(self, axiom: int) -> bool:
        return self._terms[axiom][0] in KINDS

    def _taxonomies(self) -> list[Taxonomy]:
        return [self._stages[classified].classes, *self._stages.get(hierarchies, ())[:2]]

    def _class_modules(self) -> Modules:
        self._modules = self._modules or Modules(self._terms, all_properties=True)
        return self._modules

    @cached_property
    def _schema(self) -> set[int]:
        return set(self._ontology.stated).difference(self._terms.of_kinds(KINDS))
