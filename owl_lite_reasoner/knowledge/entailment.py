"""Entailment, reduced to unsatisfiability: an axiom follows if no element can be a counterexample to it."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain, count, islice, pairwise, repeat
from types import MappingProxyType
from typing import NamedTuple

from owl_lite_reasoner.budget import paused_collector
from owl_lite_reasoner.knowledge import limits
from owl_lite_reasoner.knowledge.base import Task
from owl_lite_reasoner.knowledge.inference import consistency
from owl_lite_reasoner.model.causes import Cause
from owl_lite_reasoner.model.graphs import post_order
from owl_lite_reasoner.model.ontology import Omission, Ontology
from owl_lite_reasoner.model.stated import DISJOINTNESS, Stated
from owl_lite_reasoner.model.terms import LITERAL, NOTHING, THING, TOP_DATA_PROPERTY, TOP_OBJECT_PROPERTY, Term
from owl_lite_reasoner.model.vocabulary import XSD
from owl_lite_reasoner.normal.core import Core
from owl_lite_reasoner.normal.premises import Premises

Inclusion = tuple[int, int]

_FIRST_PAIRS, _MOST_PAIRS = 256, 16_384  # that one run tests for disjointness
_VALUE_TESTS = {
    "DataSomeValuesFrom", "DataAllValuesFrom", "DataHasValue", "NegativeDataPropertyAssertion",
    "DataMinCardinality", "DataMaxCardinality", "DataExactCardinality",
}  # fmt: skip
_USUAL_VALUES = [
    ("Literal", text, XSD + datatype, "")
    for text, datatype in [("key", "string"), ("1", "integer"), ("1", "double"), ("true", "boolean")]
]


class Supposition(NamedTuple):
    """Inclusions that have to follow once some axioms, about some fresh named individuals, are added."""

    axioms: list[int]
    individuals: list[int]
    inclusions: list[Inclusion]
    doubt: Mapping[int, str] = MappingProxyType({})  # why it would not be certain that they do not


@dataclass
class Verdict:
    """A "yes" is certain. A "no" is certain only if there are no omissions."""

    holds: bool
    omissions: list[Omission]
    warnings: list[str]


@paused_collector()
def inconsistency(task: Task) -> Verdict:
    found = consistency(task)
    return Verdict(not found.consistent, list(found.omissions), list(found.warnings))


@paused_collector()
def entailment(task: Task, axioms: Sequence[int]) -> Verdict:
    """Anonymous individuals in the axioms are existential variables."""
    if [task.ontology.terms[axiom] for axiom in axioms] == [("SubClassOf", THING, NOTHING)]:
        return inconsistency(task)
    goals = _Goals(task, axioms)
    for supposition in goals.suppositions():
        verdict = _included(task, supposition)
        if not verdict.holds:
            verdict.omissions += limits.as_omissions(task.ontology, supposition.doubt)
            break
    if goals.undecidable and verdict.holds and not inconsistency(task).holds:
        return Verdict(False, limits.as_omissions(task.ontology, goals.undecidable), verdict.warnings)
    return verdict


def entails(task: Task, conclusion: Ontology) -> Verdict:
    """For an ontology in the same table. What could not be read of it leaves a "yes" in doubt."""
    verdict = entailment(task, conclusion.axioms)
    if verdict.holds and conclusion.omissions:
        verdict = Verdict(False, conclusion.omissions, verdict.warnings)
    verdict.warnings += conclusion.warnings
    return verdict


def _included(task: Task, supposition: Supposition) -> Verdict:
    """All at once: each left side gets a name, whose subsumers have to include a name for the right side."""
    terms, (hypotheses, individuals, inclusions, _) = task.ontology.terms, supposition
    known = {*task.ontology.signature["NamedIndividual"], *individuals}
    premises, axioms = Premises(terms), list(hypotheses)
    goals: list[tuple[int, int]] = []
    for at, (sub, sup) in enumerate(inclusions):
        below, above = terms.fresh("Class", f"sub {sub}"), terms.fresh("Class", f"sup {sup}")
        if sup not in premises:  # naming it would make every element choose whether it is an instance
            below, above = terms.fresh("Class", f"counterexample {at}"), NOTHING
            axioms.append(terms.add("SubClassOf", below, terms.complement(sup)))
        elif terms[sub][0] == "ObjectOneOf" and len(terms[sub]) == 2 and terms[sub][1] in known:
            below = terms[sub][1]
        if below not in known:
            axioms.append(terms.add("SubClassOf", below, sub))
        if above != NOTHING:
            axioms.append(terms.add("SubClassOf", sup, above))
        goals.append((below, above))
    names = dict.fromkeys(name for goal in goals for name in goal if name != NOTHING and name not in known)
    base = task.supposing(dict.fromkeys(axioms), names, individuals).base
    is_consistent = base.settle([sub for sub, _ in goals], task.budget)
    holds = not is_consistent or all(base.is_below(sub, sup) for sub, sup in goals)
    return Verdict(holds, [] if holds else base.omissions(), base.warnings())


def _cycle(classes: list[int]) -> list[Inclusion]:
    """The inclusions that make them all equivalent."""
    return list(pairwise([*classes, classes[0]])) if len(classes) > 1 else []


class _Goals:
    """Some axioms, as the class inclusions that hold exactly if they do."""

    def __init__(self, task: Task, axioms: Sequence[int]) -> None:
        self._ontology, self._terms = task.ontology, task.ontology.terms
        self._stated = Stated(task.ontology)
        self._goals: list[Inclusion] = []
        self._pairs: list[Iterator[tuple[int, int]]] = []  # that have to be disjoint
        self._keys: list[Supposition] = []
        self.undecidable: dict[int, str] = {}
        terms = self._terms
        anonymous = {id_ for id_ in terms.subterms(axioms) if terms[id_][0] == "AnonymousIndividual"}
        quantified = [axiom for axiom in axioms if anonymous and anonymous.intersection(terms.subterms([axiom]))]
        self._roll_up(quantified, anonymous)
        for axiom in sorted(set(axioms).difference(quantified, task.ontology.axioms)):
            task.budget.poll()
            self._goals += self._inclusions(axiom, task)

    def suppositions(self) -> Iterator[Supposition]:
        """There may be very many pairs, so they are made a batch at a time, and not at all after a "no"."""
        pairs, size = chain.from_iterable(self._pairs), _FIRST_PAIRS
        yield self._with_disjoint(self._goals, list(islice(pairs, size)))
        while batch := list(islice(pairs, size := min(2 * size, _MOST_PAIRS))):
            yield self._with_disjoint([], batch)
        yield from self._keys

    def _inclusions(self, axiom: int, task: Task) -> Iterator[Inclusion]:
        terms, add = self._terms, self._terms.add
        marked = terms.fresh("Class", "marked")
        value = terms.fresh("Datatype", "value")

        def some(*path: int) -> int:
            filler = marked
            for property_ in reversed(path):
                filler = add("ObjectSomeValuesFrom", property_, filler)
            return filler

        def some_value(property_: int) -> int:
            return add("DataSomeValuesFrom", property_, value)

        match terms[axiom]:
            case ("SubObjectPropertyOf", sub, sup):
                yield some(*(terms[sub][1:] if terms[sub][0] == "ObjectPropertyChain" else [sub])), some(sup)
            case ("EquivalentClasses", *classes):
                yield from _cycle(self._stated.not_equivalent(classes))
            case ("EquivalentObjectProperties", *properties):
                yield from _cycle(list(map(some, self._stated.not_equivalent(properties))))
            case ("EquivalentDataProperties", *properties):
                yield from _cycle(list(map(some_value, self._stated.not_equivalent(properties))))
            case ("SameIndividual", *individuals):
                yield from pairwise(add("ObjectOneOf", each) for each in self._stated.not_equivalent(individuals))
            case ("InverseObjectProperties", a, b):
                yield from [(some(a), some(terms.inverse(b))), (some(terms.inverse(b)), some(a))]
            case ("SymmetricObjectProperty", a):
                yield some(a), some(terms.inverse(a))
            case ("TransitiveObjectProperty", a):
                yield some(a, a), some(a)
            case ("ReflexiveObjectProperty", a):
                yield marked, some(a)
            case ("IrreflexiveObjectProperty", a):
                yield add("ObjectHasSelf", a), NOTHING
            case ("AsymmetricObjectProperty", a):
                self._pairs.append(iter([(a, terms.inverse(a))]))
            case ("SubDataPropertyOf", sub, sup):
                yield some_value(sub), some_value(sup)
            case ("DisjointUnion", whole, *parts):
                yield from _cycle([whole, terms.add_set("ObjectUnionOf", parts)])
                self._pairs.append(self._stated.not_disjoint(list(dict.fromkeys(parts))))
            case (kind, *members) if kind in DISJOINTNESS:
                self._pairs.append(self._stated.not_disjoint(members))
            case ("DatatypeDefinition", a, b):
                for one, other in [(a, b), (b, a)]:
                    outside = terms.add_set("DataIntersectionOf", [one, add("DataComplementOf", other)])
                    yield add("DataSomeValuesFrom", TOP_DATA_PROPERTY, outside), NOTHING
            case ("HasKey", class_, *properties):
                self._keys += self._key(axiom, class_, properties)
            case ("DLSafeRule", *_):
                self.undecidable[axiom] = Cause.ENTAILED_RULE.reason()
            case _:
                core = Core(terms, [axiom], task.budget)
                yield from ((sub, sup) for sub, sup, _ in core.inclusions)

    def _with_disjoint(self, inclusions: list[Inclusion], pairs: list[tuple[int, int]]) -> Supposition:
        """Nothing may be in both classes, be both individuals, or have one value for both properties."""
        terms, add = self._terms, self._terms.add
        someone = terms.fresh("AnonymousIndividual", "someone")

        def as_class(member: int) -> int:
            if terms[member][0] in ("ObjectProperty", "ObjectInverseOf"):
                return add("ObjectHasValue", member, someone)
            return add("ObjectOneOf", member) if terms[member][0] == "NamedIndividual" else member

        axioms: list[int] = []
        empty = []
        for at, pair in enumerate(pairs):
            if terms[pair[0]][0] == "DataProperty":
                both = terms.fresh("DataProperty", f"both {at}")
                axioms += [add("SubDataPropertyOf", both, each) for each in pair]
                empty.append(add("DataSomeValuesFrom", both, LITERAL))
            else:
                empty.append(terms.add_set("ObjectIntersectionOf", map(as_class, pair)))
        return Supposition(axioms, [], [*inclusions, *((each, NOTHING) for each in empty)])

    def _key(self, key: int, class_: int, properties: list[int]) -> Iterator[Supposition]:
        """Nothing makes two individuals take the same stand-in value, which matters if the axioms tell values apart.

        So some real values are tried first, with which a "no" is certain.
        """
        terms, doubt = self._terms, {}
        has_data = any(terms[each][0] == "DataProperty" for each in properties)
        stated = terms.subterms(self._ontology.axioms) if has_data else []
        if any(terms[each][0] in _VALUE_TESTS and LITERAL not in terms.operands(each) for each in stated):
            doubt[key] = Cause.ENTAILED_KEY.reason()
            own = islice((terms[each] for each in stated if terms[each][0] == "Literal"), len(_USUAL_VALUES))
            yield from (self._alike(class_, properties, repeat(value)) for value in (*_USUAL_VALUES, *own))
        datatype = terms.iri(terms.fresh("Datatype", "value"))
        stand_ins = (("Literal", str(at), datatype, "") for at in count())
        yield self._alike(class_, properties, stand_ins)._replace(doubt=doubt)

    def _alike(self, class_: int, properties: list[int], literals: Iterable[Term]) -> Supposition:
        """Two named instances with the same values have to be equal."""
        terms, add = self._terms, self._terms.add
        a, b, *objects = [terms.fresh("NamedIndividual", f"key {at}") for at in range(2 + len(properties))]
        axioms = [add("ClassAssertion", class_, each) for each in (a, b)]
        for property_, object_, literal in zip(properties, objects, literals, strict=False):
            sort = "Data" if terms[property_][0] == "DataProperty" else "Object"
            value = terms.intern(literal) if sort == "Data" else object_
            axioms += [add(sort + "PropertyAssertion", property_, each, value) for each in (a, b)]
        return Supposition(axioms, [a, b, *objects], [(add("ObjectOneOf", a), add("ObjectOneOf", b))])

    def _roll_up(self, axioms: list[int], anonymous: set[int]) -> None:
        """Turn each tree of anonymous individuals into one class expression."""
        terms, add = self._terms, self._terms.add
        classes: defaultdict[int, list[int]] = defaultdict(list)
        edges: defaultdict[int, list[tuple[int, int]]] = defaultdict(list)
        for axiom in axioms:
            match terms[axiom]:
                case ("ClassAssertion", class_, node) if anonymous.isdisjoint(terms.subterms([class_])):
                    classes[node].append(class_)
                case ("DataPropertyAssertion", property_, node, literal):
                    classes[node].append(add("DataHasValue", property_, literal))
                case ("ObjectPropertyAssertion", property_, a, b):
                    edges[a].append((property_, b))
                    edges[b].append((terms.inverse(property_), a))
                case _:
                    self.undecidable[axiom] = Cause.MISPLACED_ANONYMOUS.reason()
        rolled: dict[int, int] = {}
        for root in sorted(anonymous):
            if root in rolled:
                continue
            nodes = post_order([root], lambda node: (other for _, other in edges[node] if other in anonymous))
            if sum(other in anonymous for node in nodes for _, other in edges[node]) > 2 * (len(nodes) - 1):
                cyclic = (axiom for axiom in axioms if set(nodes).intersection(terms[axiom][1:]))
                self.undecidable |= dict.fromkeys(cyclic, Cause.ANONYMOUS_CYCLE.reason())
            for node in nodes:
                parts = [add("ObjectHasValue", role, other) for role, other in edges[node] if other not in anonymous]
                parts += [
                    add("ObjectSomeValuesFrom", role, rolled[other]) for role, other in edges[node] if other in rolled
                ]
                rolled[node] = terms.add_set("ObjectIntersectionOf", classes[node] + parts)
            self._goals.append((THING, add("ObjectSomeValuesFrom", TOP_OBJECT_PROPERTY, rolled[root])))
