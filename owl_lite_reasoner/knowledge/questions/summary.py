"""An upper bound on the instances of an expression, from a few individuals that each stand for many.

To say that similar individuals are the same can only add consequences, so what does not follow of the merged individual
follows of none of its members. It has the types that the question or the schema reads, and the data values of one member.
The rest can be added to any model of that and change nothing, provided that no axiom counts the values.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Set
from functools import cache
from itertools import chain, repeat

from owl_lite_reasoner.budget import paused_collector
from owl_lite_reasoner.knowledge.base import Task, stage
from owl_lite_reasoner.knowledge.inference import classified
from owl_lite_reasoner.knowledge.questions.expression import Expression
from owl_lite_reasoner.knowledge.questions.literals import ByValue
from owl_lite_reasoner.knowledge.questions.parts import parts
from owl_lite_reasoner.model.datatypes.valuesets import EVERYTHING, Known
from owl_lite_reasoner.model.terms import Term
from owl_lite_reasoner.normal.core import Core
from owl_lite_reasoner.normal.data import MOST_RANGES

MOST_KINDS = 1000
_MOST_ROUNDS = 4  # of splitting; a chain of values would take one for each link
_TESTS = ("DataSomeValuesFrom", "DataAllValuesFrom", "DataHasValue", "DataPropertyRange")
_COUNTS = (
    "DataMinCardinality", "DataMaxCardinality", "DataExactCardinality", "FunctionalDataProperty",
    "DisjointDataProperties", "NegativeDataPropertyAssertion", "DataPropertyAtom", "HasKey",
)  # fmt: skip
_NEGATIONS = ("ObjectComplementOf", "ObjectMaxCardinality", "ObjectExactCardinality")
_UNMERGED = (
    "SameIndividual",
    "DifferentIndividuals",
    "NegativeObjectPropertyAssertion",
    "NegativeDataPropertyAssertion",
)


class Summary:
    """Individuals are of one kind if the schema does not tell their types and values apart."""

    def __init__(self, task: Task, core: Core) -> None:
        terms, assertions, inferences = task.ontology.terms, parts(task).assertions, classified(task)
        self._terms, self._core, self._classes, self._types = terms, core, inferences.classes, inferences.types
        self._unmerged = [row for kind in _UNMERGED for _, row in assertions.rows(kind)]
        self._own = defaultdict[int, list[Term]](list)  # an individual's values, and the classes that `_types` lacks
        traits = {each: set[object]() for each in (*self._types, *terms.of_kinds(["AnonymousIndividual"]))}
        for _, row in assertions.rows("ClassAssertion"):
            if terms[row[1]][0] != "Class" or row[2] not in self._types:
                self._own[row[2]].append(row)
                traits[row[2]].add(row[1])
        asserted = (row[1] for rows in self._own.values() for row in rows)
        unmerged = (axiom for kind in _UNMERGED for axiom, _ in assertions.rows(kind))
        self._read = set(terms.subterms([*filter(self._reads, assertions.schema), *asserted, *unmerged]))
        self._read.update(terms[each][2] for each in assertions.schema if terms[each][0] == "DataPropertyDomain")
        self._counted = {each for part in self._read if terms[part][0] in _COUNTS for each in terms.operands(part)}
        self._tests = [terms[each] for each in (*self._read, *assertions.schema) if terms[each][0] in _TESTS]
        read_types = cache(lambda nodes: frozenset(self._all_types(nodes) & self._read))
        for individual, nodes in self._types.items():
            traits[individual].add(read_types(nodes))
        self.types: set[int] = set().union(*map(read_types, self._types.values()))  # those that the schema reads
        self._values = self._describe_values([row for _, row in assertions.rows("DataPropertyAssertion")], traits)
        kinds = defaultdict[object, set[int]](set)
        for individual, own in traits.items():
            kinds[individual if individual in self._read else frozenset(own)].add(individual)
        self._edges = defaultdict[int, dict[int, list[int]]](dict)
        for _, (_, property_, subject, object_) in assertions.rows("ObjectPropertyAssertion"):
            self._edges[property_].setdefault(subject, []).append(object_)
        self._functions = list(self._asserted_functions(assertions.schema))
        self._kinds = self._stable(list(kinds.values()))

    def merged(self, expression: Expression, apart: list[Set[int]]) -> tuple[dict[int, int], list[Term]] | None:
        """The one that stands for each individual, and the assertions; or None if they cannot be merged into few.

        The sets that are `apart` split the kinds. They must include the instances of each class in the expression.
        """
        if len(self._kinds) > MOST_KINDS or (singled_out := self._singled_out(expression)) is None:
            return None
        blocks = self._kinds
        for members in (*singled_out, *apart):
            blocks = [part for block in blocks for part in _split(block, members)]
        if len(blocks) > len(self._kinds):
            blocks = self._stable(blocks)
        by_leader, leader = {min(block): block for block in blocks}, _leaders(blocks)
        asked = {self._terms.ids.get(term) for term in expression.terms if isinstance(term[-1], str)}
        rows = list(self._unmerged)
        for each, block in by_leader.items():
            types = self._all_types(self._types.get(each, ()))
            rows += [("ClassAssertion", class_, each) for class_ in types if class_ in self._read or class_ in asked]
            rows += [row for row in self._own.get(each, ()) if self._matters(row[1], each) or row[1] in asked]
            for property_, edges in self._edges.items():
                subjects: Iterable[int] = block if len(block) < len(edges) else edges.keys() & block
                objects = set(map(leader.__getitem__, chain.from_iterable(map(edges.get, subjects, repeat(())))))
                rows += [("ObjectPropertyAssertion", property_, each, other) for other in objects]
        return leader, rows

    def _asserted_functions(self, schema: Iterable[int]) -> Iterator[dict[int, int]]:
        """Each maps individuals to their one value for a functional property, or an inverse."""
        for kind, property_, *_ in map(self._terms.__getitem__, schema):
            if kind == "FunctionalObjectProperty" and property_ in self._edges:
                yield {subject: objects[0] for subject, objects in self._edges[property_].items()}
            elif kind == "InverseFunctionalObjectProperty" and property_ in self._edges:
                yield {each: subject for subject, objects in self._edges[property_].items() for each in objects}

    def _stable(self, blocks: list[set[int]]) -> list[set[int]]:
        """To merge individuals also merges their values for a function, so keep apart those whose values are apart."""
        for _ in range(_MOST_ROUNDS):
            size = len(blocks)
            for function in self._functions:
                leader = _leaders(blocks)
                blocks = [part for block in blocks for part in _by_value(block, function, leader)]
            if len(blocks) == size or len(blocks) > MOST_KINDS:
                break
        return blocks

    def _reads(self, axiom: int) -> bool:
        """Whether the axiom can do more with a type or a value than to give the individual a named type."""
        kind, *operands = self._terms[axiom]
        if kind in ("SubClassOf", "DataPropertyDomain"):
            return any(self._terms[each][0] not in ("Class", "DataProperty") for each in operands)
        return kind != "DataPropertyRange" or not isinstance(self._core.ranges[operands[1]], Known)

    def _matters(self, predicate: int, individual: int) -> bool:
        return predicate in self._read or individual not in self._types

    def _all_types(self, nodes: Iterable[int]) -> set[int]:
        return set(self._classes.named(self._classes.ancestors(nodes)))

    def _singled_out(self, expression: Expression) -> list[set[int]] | None:
        """The individuals that each of its names and data ranges picks. None if more values could make it hold."""
        terms, ids, sets = expression.terms, self._terms.ids, []
        inside = terms.subterms([expression.root])
        negated = terms.subterms(
            each for part in inside if terms[part][0] in _NEGATIONS for each in terms.operands(part)
        )
        for part in inside:
            kind = terms[part][0]
            if kind == "NamedIndividual" and terms[part] in ids:
                sets.append({ids[terms[part]]})
            elif kind in _TESTS or (kind == "DataMaxCardinality" and part not in negated):
                property_, range_ = terms.operands(part)
                if (values := expression.values(range_)) is None:
                    return None
                for sub, subjects in self._values.items():
                    if ids.get(terms[property_]) in self._core.data_supers(sub):
                        sets += [set(chain.from_iterable(subjects.within(each))) for each in (values, EVERYTHING)]
            elif kind in _COUNTS:
                return None
        return sets

    def _describe_values(self, rows: list[Term], traits: dict[int, set[object]]) -> dict[int, ByValue]:
        """Return, by property, the individuals that have just one value, of which only the ranges matter."""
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
                    continue
                entries.append((value, subject))
                if self._matters(property_, subject):
                    traits[subject].add(("ranges", property_, *[value in each for each in ranges]))
            found[property_] = ByValue(entries)
        return found

    def _ranges(self, property_: int) -> list[Known] | None:
        """Those that the property's values are tested for, or None if the very values may matter."""
        supers = self._core.data_supers(property_)
        ranges = [self._core.ranges[range_] for range_ in {each[2] for each in self._tests if each[1] in supers}]
        known = [each for each in ranges if isinstance(each, Known)]
        return known if supers.isdisjoint(self._counted) and len(known) == len(ranges) <= MOST_RANGES else None


def _leaders(blocks: list[set[int]]) -> dict[int, int]:
    leader: dict[int, int] = {}
    for block in blocks:
        leader |= dict.fromkeys(block, min(block))
    return leader


def _by_value(block: set[int], function: dict[int, int], leader: dict[int, int]) -> Iterable[set[int]]:
    if function.keys().isdisjoint(block):
        return [block]
    parts = defaultdict[int | None, set[int]](set)
    for each in block:
        parts[leader[function[each]] if each in function else None].add(each)
    return parts.values()


def _split(block: set[int], members: Set[int]) -> list[set[int]]:
    inside = block & members
    return [inside, block - inside] if 0 < len(inside) < len(block) else [block]


@stage
@paused_collector()
def summary(task: Task) -> Summary:
    task.base.is_consistent(task.budget)
    with task.base.working(task.budget) as engines:
        core = engines.schema.core
    return Summary(task, core)
