"""An upper bound on the instances of an expression, from a few individuals that each stand for many.

To say that similar individuals are the same can only add consequences, so what does not follow of the merged individual
follows of none of its members. It keeps the data values of one member. The others' are in the same data ranges, and can be
added to a model without a change, provided that nothing counts them.
"""

from collections import defaultdict
from collections.abc import Iterable
from itertools import chain

from owl_lite_reasoner.budget import paused_collector
from owl_lite_reasoner.knowledge.base import Task, stage
from owl_lite_reasoner.knowledge.inference import classified
from owl_lite_reasoner.knowledge.questions.expression import Expression
from owl_lite_reasoner.knowledge.questions.literals import ByValue
from owl_lite_reasoner.knowledge.questions.parts import INDIVIDUALS, parts
from owl_lite_reasoner.model.datatypes.valuesets import Known
from owl_lite_reasoner.model.terms import Term
from owl_lite_reasoner.normal.core import Core
from owl_lite_reasoner.normal.data import MOST_RANGES

_TESTS = ("DataSomeValuesFrom", "DataAllValuesFrom", "DataHasValue", "DataPropertyRange")
_COUNTS = (
    "DataMinCardinality", "DataMaxCardinality", "DataExactCardinality", "FunctionalDataProperty",
    "DisjointDataProperties", "NegativeDataPropertyAssertion", "DataPropertyAtom", "HasKey",
)  # fmt: skip
_UNMERGED = (
    "SameIndividual",
    "DifferentIndividuals",
    "NegativeObjectPropertyAssertion",
    "NegativeDataPropertyAssertion",
)


class Summary:
    """Individuals are of one kind if they have the same types, and values that the ontology does not tell apart."""

    def __init__(self, task: Task, core: Core) -> None:
        terms, index = task.ontology.terms, parts(task)
        self._terms, self._core, rows = terms, core, index.assertions.rows
        asserted = {row[1] for _, row in rows("ClassAssertion")}
        denials = [axiom for axiom, _ in rows("NegativeDataPropertyAssertion")]
        stated = terms.subterms([*index.assertions.schema, *asserted, *denials])
        self._counted = {each for part in stated if terms[part][0] in _COUNTS for each in terms.operands(part)}
        self._tests = [terms[part] for part in stated if terms[part][0] in _TESTS]
        self._unmerged = [row for kind in _UNMERGED for _, row in rows(kind)]
        self._own = defaultdict[int, list[Term]](list)  # the class and data assertions of each individual
        traits: dict[int, set[object]] = {each: set() for each in terms.of_kinds(INDIVIDUALS)}
        for individual, types in classified(task).types.items():
            traits[individual].add(types)
        alone = {
            *stated,
            *(each for row in self._unmerged for each in row[1:]),
        }  # named by an axiom that is kept as it is
        for _, row in rows("ClassAssertion"):
            self._own[row[2]].append(row)
            traits[row[2]].add(row[1])
        self._values = self._describe_values([row for _, row in rows("DataPropertyAssertion")], traits)
        numbers: dict[object, int] = {}
        self._kinds = {
            each: numbers.setdefault(each if each in alone else frozenset(own), len(numbers))
            for each, own in traits.items()
        }
        self.size = len(numbers)
        self._edges = defaultdict[int, tuple[list[int], list[int]]](lambda: ([], []))
        for _, (_, property_, subject, object_) in rows("ObjectPropertyAssertion"):
            self._edges[property_][0].append(subject)
            self._edges[property_][1].append(object_)

    def merged(
        self, expression: Expression, apart: Iterable[Iterable[int]]
    ) -> tuple[dict[int, int], list[Term]] | None:
        """The one that stands for each individual, and the assertions. Each set that is `apart` splits the kinds."""
        if (told_apart := self._told_apart(expression)) is None:
            return None
        blocks, bit = self._kinds.copy(), self.size
        for members in chain(told_apart, apart):
            for member in members:
                blocks[member] += bit
            bit *= 2
        leaders = dict(zip(blocks.values(), blocks, strict=True))
        leader = dict(zip(blocks, map(leaders.__getitem__, blocks.values()), strict=True))
        rows = [*self._unmerged, *(row for each in leaders.values() for row in self._own.get(each, ()))]
        for property_, ends in self._edges.items():
            pairs = set(zip(*(map(leader.__getitem__, each) for each in ends), strict=True))
            rows += [("ObjectPropertyAssertion", property_, *pair) for pair in pairs]
        return leader, rows

    def _told_apart(self, expression: Expression) -> list[set[int]] | None:
        """The sets of individuals that its names and data ranges single out. None if it counts values."""
        sets, ids = [], self._terms.ids
        for part in expression.terms.subterms([expression.root]):
            kind, *operands = term = expression.terms[part]
            if kind == "NamedIndividual" and ids.get(term) in self._kinds:
                sets.append({ids[term]})
            elif kind in _COUNTS:
                return None
            elif kind in _TESTS:
                if (values := expression.values(operands[1])) is None:
                    return None
                property_ = ids.get(expression.terms[operands[0]])
                below = (each for sub, each in self._values.items() if property_ in self._core.data_supers(sub))
                sets += [set(chain.from_iterable(each.within(values))) for each in below]
        return sets

    def _describe_values(self, rows: list[Term], traits: dict[int, set[object]]) -> dict[int, ByValue]:
        """Return the individuals that have just one value for a property, where its ranges describe that."""
        literals = defaultdict[int, defaultdict[int, list[int]]](lambda: defaultdict(list))
        for row in rows:
            self._own[row[2]].append(row)
            literals[row[1]][row[2]].append(row[3])
        found = {}
        for property_, by_subject in literals.items():
            ranges, entries = self._ranges(property_), []
            for subject, own in by_subject.items():
                value = self._core.ranges[own[0]].single
                if ranges is None or value is None or len(own) > 1:
                    traits[subject].add(("literals", property_, frozenset(own)))
                else:
                    traits[subject].add(("ranges", property_, *[value in each for each in ranges]))
                    entries.append((value, subject))
            found[property_] = ByValue(entries)
        return found

    def _ranges(self, property_: int) -> list[Known] | None:
        """Those that the property's values are tested for, or None if the very values may matter."""
        supers = self._core.data_supers(property_)
        if not supers.isdisjoint(self._counted):
            return None
        ranges = [self._core.ranges[range_] for range_ in {each[2] for each in self._tests if each[1] in supers}]
        known = [each for each in ranges if isinstance(each, Known)]
        return known if len(known) == len(ranges) <= MOST_RANGES else None


@stage
@paused_collector()
def summary(task: Task) -> Summary:
    task.base.is_consistent(task.budget)
    with task.base.working(task.budget) as engines:
        core = engines.schema.core
    return Summary(task, core)
