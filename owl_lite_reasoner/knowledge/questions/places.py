"""The place of a class or a class expression in the hierarchy, and its instances. Each side is found when first needed."""

from collections.abc import Collection, Iterable, Set
from functools import cached_property
from itertools import chain

from owl_lite_reasoner.knowledge.base import Task, stage
from owl_lite_reasoner.knowledge.inference import classified, infer, is_settled
from owl_lite_reasoner.knowledge.questions.bounds import models
from owl_lite_reasoner.knowledge.questions.expression import Expression
from owl_lite_reasoner.knowledge.questions.parts import Part, enough, parts, whole, with_module
from owl_lite_reasoner.knowledge.questions.summary import summary
from owl_lite_reasoner.model.graphs import reachable
from owl_lite_reasoner.model.terms import NOTHING, THING
from owl_lite_reasoner.results import Inferences, Wanted

FEW_ASSERTIONS = 400  # with no more, a knowledge base for the doubts costs less than narrowing them down


class Place:
    """That of a class in some inferences."""

    def __init__(self, inferences: Inferences, class_: int, by_type: dict[int, list[int]]) -> None:
        self._classes, self._class, self._by_type = inferences.classes, class_, by_type
        self.omissions, self.warnings = list(inferences.omissions), list(inferences.warnings)

    def equivalents(self) -> list[int]:
        return self._named([] if self._node is None else [self._node])

    def superclasses(self, direct: bool) -> list[int]:
        return self._named(self._parents() if direct else self._classes.ancestors(self._parents()))

    def subclasses(self, direct: bool) -> list[int]:
        return self._named(self._children() if direct else self._descendants())

    def including(self, direct: bool) -> list[int]:
        """The classes that are above or equivalent, or the lowest of those."""
        equivalents = self._classes.named([] if self._node is None else [self._node])
        return equivalents if direct and equivalents else [*equivalents, *self.superclasses(direct)]

    def included(self, direct: bool) -> list[int]:
        """The classes that are below or equivalent, or the highest of those."""
        equivalents = self._classes.named([] if self._node is None else [self._node])
        return equivalents if direct and equivalents else [*equivalents, *self.subclasses(direct)]

    def subsumees(self) -> list[int]:
        """All other classes that it includes, with the top and bottom ones. It needs no look at what is above."""
        return [each for node in self._subsumed for each in self._classes.members(node) if each != self._class]

    @property
    def is_satisfiable(self) -> bool:
        return self._node != NOTHING

    @property
    def is_everything(self) -> bool:
        return self._node == THING

    def instances(self, direct: bool) -> Collection[int]:
        return self._typed([self._classes.node[self._class], *(() if direct else self._descendants())])

    @property
    def _node(self) -> int | None:
        """The one that it is equivalent to."""
        return self._classes.node[self._class]

    @cached_property
    def _subsumed(self) -> set[int]:
        """The nodes that are below or equivalent."""
        return reachable([self._classes.node[self._class]], self._classes.below)

    def _parents(self) -> Iterable[int]:
        return self._classes.above(self._classes.node[self._class])

    def _children(self) -> Iterable[int]:
        return self._classes.below(self._classes.node[self._class])

    def _descendants(self) -> set[int]:
        return reachable(self._children(), self._classes.below)

    def _named(self, nodes: Iterable[int]) -> list[int]:
        return [each for each in self._classes.named(nodes) if each != self._class]

    def _typed(self, nodes: Iterable[int]) -> set[int]:
        return set(chain.from_iterable(map(self._by_type.__getitem__, self._by_type.keys() & nodes)))


class ExpressionPlace(Place):
    """Of an ontology that `is_settled`."""

    def __init__(self, task: Task, expression: Expression) -> None:
        super().__init__(classified(task), -1, _by_type(task))
        self._task, self._expression = task, expression

    def instances(self, direct: bool) -> Collection[int]:
        found = self._instances(None)
        return found - self._typed(self._descendants()) if direct and found else found

    def includes(self, entity: int) -> bool:
        """Whether an individual is an instance, or a class is below it."""
        if entity not in self._classes.node:
            return entity in self._instances({entity})
        node = self._classes.node[entity]
        certain, doubts = self._class_bounds
        return node in certain or (node in doubts and bool(self._proved([node])))

    # Above

    @cached_property
    def _above(self) -> tuple[int | None, list[int]]:
        """The equivalent node, and the lowest nodes that include the expression."""
        root = self._expression.root
        task, ids, is_whole = part = self._enough(())
        there, classes = task.ontology.terms, self._classes
        name = there.fresh("Class", "expression")
        names = [*task.ontology.signature["Class"], name]
        below = task.supposing([there.add("SubClassOf", name, ids[root])], names)
        below.base.settle([name], task.budget)
        self._note(below)
        here = self._task.ontology.terms.ids
        nodes = {classes.node.get(here.get(there[each], -1), THING) for each in below.base.subsumers(name)}
        if NOTHING in nodes:
            return NOTHING, [NOTHING]
        lowest = sorted(nodes.difference(*map(classes.above, classes.ancestors(nodes))))
        if len(lowest) > 1:
            return None, lowest
        # The part has every class above the expression, so it also tells whether one of those is below it.
        is_equivalent = self.includes(lowest[0]) if is_whole else self._proved(lowest, part)
        return lowest[0] if is_equivalent else None, lowest

    @property
    def _node(self) -> int | None:
        return self._above[0]

    def _parents(self) -> Iterable[int]:
        node, lowest = self._above
        return lowest if node is None else self._classes.above(node)

    # Below

    @cached_property
    def _class_bounds(self) -> tuple[set[int], set[int]]:
        """The nodes that are certainly below, and those in doubt."""
        classes = self._classes
        certain, doubts = (
            set(map(classes.node.__getitem__, each))
            for each in models(self._task).classes(self._expression, self._task.budget)
        )
        certain.add(NOTHING)
        if doubts - certain:
            certain = reachable(certain, classes.below)
        return certain, doubts - certain

    @cached_property
    def _subsumed(self) -> set[int]:
        classes, (certain, doubts) = self._classes, self._class_bounds
        if doubts:  # a class is below only if all its subclasses are
            possible = certain | doubts
            doubts = doubts - classes.ancestors(each for each in doubts if not possible.issuperset(classes.below(each)))
        return certain | self._proved(doubts)

    @cached_property
    def _below(self) -> tuple[set[int], list[int]]:
        """The nodes that are strictly below, and the highest of those."""
        classes, nodes = self._classes, self._subsumed
        highest = [each for each in nodes if each != NOTHING and nodes.isdisjoint(classes.parents[each])] or [NOTHING]
        # The bottom node gives no answer unless some class is unsatisfiable.
        if len(highest) == 1 and classes.members(highest[0]) != [NOTHING] and self._node is not None:
            return nodes - {self._node}, list(classes.below(self._node))
        return nodes, highest

    def _children(self) -> Iterable[int]:
        return self._below[1]

    def _descendants(self) -> set[int]:
        return self._below[0]

    # Instances

    def _instances(self, among: set[int] | None) -> set[int]:
        task, expression = self._task, self._expression
        if not self._by_type:
            return set()
        certain, doubts = models(task).individuals(expression, task.budget)
        doubts = doubts & among if among else doubts
        if doubts and (len(doubts) > FEW_ASSERTIONS or parts(task).connected(doubts, FEW_ASSERTIONS) is None):
            instances = models(task).instances_of_parts(expression, self._known_by_type(), task.budget)
            certain = instances[expression.root]
            doubts -= certain
            for excluded in _excluded(expression):
                doubts -= instances[excluded]
            if doubts:
                doubts = self._unrefuted(
                    doubts, [each for part, each in instances.items() if not _joins(expression, part)]
                )
        return certain | self._proved(doubts)

    def _known_by_type(self) -> dict[int, set[int]]:
        """For each part, the individuals that have a type which the schema puts below it."""
        terms, chosen, classes = self._expression.terms, self._expression.parts(), self._classes
        asked = (self._task.ontology.terms.ids.get(terms[part]) for part in chosen if terms[part][0] == "Class")
        types = {THING, *summary(self._task).types, *(each for each in asked if each and each in classes.node)}
        _, below = self._under(with_module(self._task, terms, chosen, types, []), chosen, types)
        nodes = (reachable(map(classes.node.__getitem__, each), classes.below) for each in below)
        return dict(zip(chosen, map(self._typed, nodes), strict=True))

    def _unrefuted(self, doubts: set[int], apart: list[Set[int]]) -> set[int]:
        """Those of which it still may hold when similar individuals are merged."""
        terms, root = self._expression
        if (merged := summary(self._task).merged(self._expression, apart)) is None:
            return doubts
        leader, rows = merged
        leaders = set(map(leader.__getitem__, doubts))
        task, (possible,) = self._under(
            with_module(self._task, terms, [root], set(leader.values()), rows), [root], leaders
        )
        if task.base.omissions():
            return doubts
        return {each for each in doubts if leader[each] in possible} if possible else set()

    # Knowledge bases of its own

    def _proved(self, doubts: Collection[int], part: Part | None = None) -> set[int]:
        if not doubts:
            return set()
        task, (proved,) = self._under(part or self._enough(doubts), [self._expression.root], doubts)
        self._note(task)
        return proved

    def _enough(self, entities: Collection[int]) -> Part:
        return enough(self._task, self._expression.terms, [self._expression.root], entities)

    def _under(self, part: Part, roots: list[int], entities: Collection[int]) -> tuple[Task, list[set[int]]]:
        """For each of some parts of the expression, which of the classes or individuals fall under it."""
        here, there = self._task.ontology.terms, part.task.ontology.terms
        names = [there.fresh("Class", f"part {at}" if at else "expression") for at in range(len(roots))]
        axioms = [there.add("SubClassOf", part.ids[root], name) for root, name in zip(roots, names, strict=True)]
        copies = {each: there.ids[here[each]] for each in entities}
        classes = [each for each in copies.values() if there[each][0] == "Class" and each > NOTHING]
        task = part.task.supposing(axioms, [*classes, *names])
        if not task.base.settle(copies.values(), task.budget):
            return task, [set(entities) for _ in names]
        return task, [{each for each, copy in copies.items() if task.base.is_below(copy, name)} for name in names]

    def _note(self, task: Task) -> None:
        self.omissions += [each for each in task.base.omissions() if each not in self.omissions]
        self.warnings += [each for each in task.base.warnings() if each not in self.warnings]


def place(task: Task, expression: Expression) -> Place:
    """In a consistent ontology."""
    terms, root = expression
    inferences = classified(task)
    if (class_ := task.ontology.terms.ids.get(terms[root], -1)) in inferences.classes.node and terms[root][
        0
    ] == "Class":
        return Place(inferences, class_, _by_type(task))
    if is_settled(task):
        return ExpressionPlace(task, expression)
    # An engine's incomplete model rules nothing out.
    copied, ids, _ = whole(task, terms, [root])
    inferences = infer(copied, Wanted(expression=ids[root]))
    task.budget.poll()
    return Place(inferences, ids[root], _grouped(inferences))


@stage
def _by_type(task: Task) -> dict[int, list[int]]:
    return _grouped(classified(task))


def _grouped(inferences: Inferences) -> dict[int, list[int]]:
    """The individuals of each node that is a direct type."""
    by_type: dict[int, list[int]] = {}
    for individual, nodes in inferences.types.items():
        for node in nodes:
            by_type.setdefault(node, []).append(individual)
    return by_type


def _joins(expression: Expression, part: int) -> bool:
    return expression.terms[part][0] in ("ObjectIntersectionOf", "ObjectUnionOf")


def _excluded(expression: Expression) -> list[int]:
    """The parts whose complements are conjuncts of the whole."""
    terms, root = expression
    conjuncts = reachable([root], lambda part: terms[part][1:] if terms[part][0] == "ObjectIntersectionOf" else ())
    return [terms[each][1] for each in conjuncts if terms[each][0] == "ObjectComplementOf"]
