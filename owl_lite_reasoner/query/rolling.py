"""Queries beyond QL: a tree of existential variables is rolled up into a class, or into a chain between two ends."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import islice, product

from owl_lite_reasoner.knowledge import values
from owl_lite_reasoner.knowledge.base import Task
from owl_lite_reasoner.knowledge.entailment import entailment
from owl_lite_reasoner.model.formulas import Atom, is_variable
from owl_lite_reasoner.model.graphs import post_order
from owl_lite_reasoner.model.ontology import Omission
from owl_lite_reasoner.model.terms import LITERAL, NOTHING, THING, TOP_OBJECT_PROPERTY, Term

_MAX_CANDIDATES = 20_000
IDENTITY = THING  # in place of a property, for an answer variable that is a node of the tree itself

End = tuple[Term, int, Term]  # an existential variable, a property, and the answer variable that it leads to


class Tree:
    """The atoms that some existential variables hold together. `is_tree` says whether the rest can be used."""

    def __init__(self, task: Task, atoms: list[Atom], existential: set[Term]) -> None:
        self._task, self._terms = task, task.ontology.terms
        self._classes: defaultdict[Term, list[int]] = defaultdict(list)
        self._edges: defaultdict[Term, list[tuple[int, Term]]] = defaultdict(list)
        self.ends: list[End] = []
        self._axioms: list[int] = []
        self.omissions: list[Omission] = []
        self.is_tree = True
        nodes = {argument for atom in atoms for argument in atom.arguments} & existential
        for atom in atoms:
            self._add(atom, atoms, existential, nodes)
        self._root = min(nodes, default=None)
        self.is_tree &= sum(map(len, self._edges.values())) == 2 * (len(nodes) - 1)

    def is_data(self, property_: int) -> bool:
        return bool(self._terms[property_][0] == "DataProperty")

    def answers(self) -> list[tuple[Term, ...]] | None:
        """The certain values of the ends, or None if there are too many candidates to check."""
        terms = self._terms
        if not self.ends:
            assert self._root is not None
            somewhere = terms.add("ObjectSomeValuesFrom", TOP_OBJECT_PROPERTY, self._rolled(self._root, {}))
            verdict = entailment(self._task, [terms.add("SubClassOf", THING, somewhere)])
            self.omissions += verdict.omissions
            return [()] * verdict.holds
        stand_ins = self._stand_ins()
        if len(self.ends) == 1:
            rows: list[tuple[int, ...]] = [(each,) for each, _ in self._instances([self._from_first({})], stand_ins)]
        else:
            # Any two ends of an answer are joined by a chain. With more than two, that only gives candidates.
            partners = self._pairs(stand_ins)
            combined = (
                (first, *rest) for first in partners[0] for rest in product(*(p.get(first, ()) for p in partners))
            )
            rows = list(islice(combined, None if len(self.ends) == 2 else _MAX_CANDIDATES + 1))
            if len(self.ends) > 2:
                if len(rows) > _MAX_CANDIDATES:
                    return None
                rests = list(dict.fromkeys(row[1:] for row in rows))
                classes = [self._from_first(dict(enumerate(rest, 1))) for rest in rests]
                rows = [(each, *rests[at]) for each, at in self._instances(classes, stand_ins)]
        return [tuple(terms[stand_ins.get(each, each)] for each in row) for row in rows]

    def _add(self, atom: Atom, atoms: list[Atom], existential: set[Term], nodes: set[Term]) -> None:
        terms, add = self._terms, self._terms.add
        if len(atom.arguments) == 1:
            self._classes[atom.arguments[0]].append(add("Class", atom.predicate))
            return
        subject, object_ = atom.arguments
        data, object_property = (terms.ids.get((kind, atom.predicate)) for kind in ("DataProperty", "ObjectProperty"))
        if data is not None and object_property is None:
            if object_ in existential:
                nodes.discard(object_)
                nodes.add(subject)
                self.is_tree &= sum(each.arguments.count(object_) for each in atoms) == 1
                self._classes[subject].append(add("DataSomeValuesFrom", data, LITERAL))
                if subject not in existential:
                    self._attach(subject, None, subject)
            elif is_variable(object_):
                self.ends.append((subject, data, object_))
            else:
                self._classes[subject].append(
                    add("DataHasValue", data, add(*object_)) if object_[0] == "Literal" else NOTHING
                )
        elif object_property is None or subject == object_:
            self.is_tree = False
        else:
            for node, role, other in [
                (subject, object_property, object_),
                (object_, terms.inverse(object_property), subject),
            ]:
                if node in existential and other in existential:
                    self._edges[node].append((role, other))
                elif node in existential:
                    self._attach(node, role, other)

    def _attach(self, node: Term, role: int | None, other: Term) -> None:
        """Link a node to an answer variable or a constant, which it is itself if there is no role."""
        add = self._terms.add
        if is_variable(other):
            self.ends.append((node, IDENTITY if role is None else role, other))
        elif other[0] == "Literal":
            self._classes[node].append(NOTHING)
        else:
            nominal = add("ObjectOneOf", add("NamedIndividual", other[1]))
            self._classes[node].append(nominal if role is None else add("ObjectSomeValuesFrom", role, nominal))

    def _role(self, end: End) -> int:
        """A data property is mirrored by an object property, whose values are individuals that stand for literals."""
        return self._terms.fresh("ObjectProperty", f"mirror {end[1]}") if self.is_data(end[1]) else end[1]

    def _stand_ins(self) -> dict[int, int]:
        """The literal for each individual that stands for one. It also sets the axioms that tie them together."""
        terms, add = self._terms, self._terms.add
        literals = {}
        properties = [end for end in self.ends if self.is_data(end[1])]
        for literal in terms.of_kinds(["Literal"]) if properties else ():
            literals[individual := terms.fresh("NamedIndividual", f"literal {literal}")] = literal
            for end in properties:
                mirror = add("ObjectHasValue", self._role(end), individual)
                self._axioms.append(add("SubClassOf", add("DataHasValue", end[1], literal), mirror))
        return literals

    def _rolled(self, root: Term, fixed: dict[int, int], without: set[Term] | None = None) -> int:
        """The class of the root's matches, with some ends fixed to individuals and the others free."""
        add, rolled = self._terms.add, dict[Term, int]()
        for node in post_order(
            [root], lambda each: (other for _, other in self._edges[each] if other not in (without or ()))
        ):
            parts = [
                add("ObjectSomeValuesFrom", role, rolled[other]) for role, other in self._edges[node] if other in rolled
            ]
            parts += [
                add("ObjectHasValue", self._role(self.ends[at]), each)
                for at, each in fixed.items()
                if self.ends[at][0] == node
            ]
            rolled[node] = self._terms.add_set("ObjectIntersectionOf", self._classes[node] + parts)
        return rolled[root]

    def _from_first(self, fixed: dict[int, int]) -> int:
        first = self.ends[0]
        rolled = self._rolled(first[0], fixed)
        return (
            rolled
            if first[1] == IDENTITY
            else self._terms.add("ObjectSomeValuesFrom", self._terms.inverse(self._role(first)), rolled)
        )

    def _instances(self, classes: list[int], stand_ins: dict[int, int]) -> Iterator[tuple[int, int]]:
        """Each individual with the place of each class that it is an instance of."""
        terms = self._terms
        names = [terms.fresh("Class", f"answer {at}") for at in range(len(classes))]
        axioms = [terms.add("SubClassOf", class_, name) for class_, name in zip(classes, names, strict=True)]
        places = {name: at for at, name in enumerate(names)}
        memberships = self._realised(axioms, names, stand_ins).base.memberships()
        return ((individual, places[name]) for individual, name in memberships if name in places)

    def _pairs(self, stand_ins: dict[int, int]) -> list[dict[int, list[int]]]:
        """For each end after the first, its values for each value of the first."""
        terms, add = self._terms, self._terms.add
        chains, axioms = [], []
        for at, end in enumerate(self.ends[1:]):
            path = self._path(self.ends[0][0], end[0])
            steps = [terms.inverse(self._role(self.ends[0]))]
            for place, (node, role) in enumerate(path):
                # A loop on the node's matches lets the chain test them.
                test = terms.fresh("ObjectProperty", f"test {at} {place}")
                axioms.append(
                    add("SubClassOf", self._rolled(node, {}, {each for each, _ in path}), add("ObjectHasSelf", test))
                )
                steps += [test, self._role(end) if role is None else role]
            chains.append(terms.fresh("ObjectProperty", f"chain {at}"))
            axioms.append(add("SubObjectPropertyOf", add("ObjectPropertyChain", *steps), chains[-1]))
        pairs: dict[int, defaultdict[int, list[int]]] = {chain: defaultdict(list) for chain in chains}
        assertions, omissions = values.object_values(self._realised(axioms, [], stand_ins), chains)
        self.omissions += omissions
        for first, chain, other in assertions:
            pairs[chain][first].append(other)
        return [dict(each) for each in pairs.values()]

    def _path(self, start: Term, goal: Term) -> list[tuple[Term, int | None]]:
        """The nodes from one to the other, each with the role to the next."""
        paths: dict[Term, list[tuple[Term, int | None]]] = {goal: [(goal, None)]}
        for node in reversed(post_order([goal], lambda each: (other for _, other in self._edges[each]))):
            for role, other in self._edges[node]:
                paths.setdefault(other, [(other, self._terms.inverse(role)), *paths[node]])
        return paths[start]

    def _realised(self, axioms: list[int], classes: list[int], stand_ins: dict[int, int]) -> Task:
        task = self._task.supposing([*self._axioms, *axioms], classes, stand_ins)
        task.base.realise(task.budget)
        self.omissions += task.base.omissions()
        return task
