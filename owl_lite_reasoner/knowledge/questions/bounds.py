"""Bounds on what falls under an expression: what is certain is entailed, and what one model lacks is not."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Set
from copy import copy
from functools import cached_property, reduce
from itertools import chain
from operator import and_

from owl_lite_reasoner.budget import Budget, paused_collector
from owl_lite_reasoner.knowledge.base import Task, stage
from owl_lite_reasoner.knowledge.engines import Engines
from owl_lite_reasoner.knowledge.questions.expression import Expression
from owl_lite_reasoner.knowledge.questions.literals import ByValue
from owl_lite_reasoner.knowledge.questions.models import Contexts, Individuals, View
from owl_lite_reasoner.model.datatypes.valuesets import Known, ValueSet
from owl_lite_reasoner.model.grammar import ENTITIES
from owl_lite_reasoner.model.terms import THING, TOP_OBJECT_PROPERTY, Terms

Extensions = Mapping[int, Set[int]]  # for each part of an expression


class Models:
    """Of a consistent ontology whose classes and individuals are all settled."""

    def __init__(self, engines: Engines, functional: Set[int]) -> None:
        self._functional = functional  # the properties that are stated to be
        self._engines, self._core, self._forms = engines, engines.schema.core, engines.schema.forms
        self._terms = self._core.terms
        given = defaultdict(list)
        self._open = defaultdict[int, list[tuple[int, int, ValueSet]]](
            list
        )  # the minimums that name no value, by property
        for atom, (number, property_, values) in self._forms.data.sources_of_values():
            if values.single:
                given[property_].append((values.single, atom))
            else:
                self._open[property_].append((atom, number, values))
        self._given = {property_: ByValue(entries) for property_, entries in given.items()}

    def classes(self, expression: Expression, budget: Budget) -> tuple[set[int], set[int]]:
        """Those that are below the expression, and the others that may be. One stands for its synonyms."""
        views, unmodelled = self._contexts
        certain, possible = set[int](), set(unmodelled)
        for pair in views:
            below, perhaps = (
                each.entities(self._evaluate(each, expression, budget)[0][expression.root]) for each in pair
            )
            certain |= below
            possible |= perhaps
        return certain, possible - certain

    def individuals(self, expression: Expression, budget: Budget) -> tuple[set[int], set[int]]:
        """Those that are instances, and the others that may be."""
        found, is_decided = self._evaluate(self._entailed, expression, budget)
        certain = self._entailed.entities(found[expression.root])
        if is_decided and self._has_one_reading:
            return certain, set()
        found, _ = self._evaluate(self._modelled, expression, budget)
        return certain, self._modelled.entities(found[expression.root]) - certain

    def instances_of_parts(self, expression: Expression, known: Extensions, budget: Budget) -> dict[int, set[int]]:
        """Certain ones, given some that are `known` already."""
        found, _ = self._evaluate(self._entailed, expression, budget, known)
        return {part: self._entailed.entities(nodes) for part, nodes in found.items()}

    @cached_property
    @paused_collector()
    def _entailed(self) -> Individuals:
        return Individuals(self._engines.entailed, self._label, is_certain=True)

    @cached_property
    @paused_collector()
    def _modelled(self) -> Individuals:
        return Individuals(self._engines.modelled, self._label, is_certain=False)

    @cached_property
    def _has_one_reading(self) -> bool:
        """Whether all that the model says of the individuals is certain, their values included."""
        forms, minimums = self._forms, (atom for each in self._open.values() for atom, _, _ in each)
        atoms = [*forms.implied, *forms.nominal_atoms, *forms.data.given, *forms.data.minimums]
        return not set(self._modelled.having(minimums)) and self._entailed.agrees_with(self._modelled, atoms)

    def _evaluate(
        self, view: View, expression: Expression, budget: Budget, known: Extensions | None = None
    ) -> tuple[Extensions, bool]:
        """The nodes of each part, and whether the view could tell for all of them."""
        found: dict[int, Set[int]] = {}
        is_decided = True
        for part in budget.polled(expression.parts()):
            nodes = self._extension(view, expression, part, found)
            if nodes is None:
                nodes = self._with_sole_value(view, expression, part, found) if view.is_certain else view.everything
                is_decided = False
            found[part] = nodes | view.nodes(known[part]) if known else nodes
        return found, is_decided

    def _extension(self, view: View, expression: Expression, part: int, found: Extensions) -> Set[int] | None:
        """None where the view cannot tell: adding to a model may falsify a complement, a universal or a maximum."""
        terms, findings = expression.terms, self._engines.findings
        match terms[part]:
            case ("Class", _):
                row = findings.rows.get(self._entity(terms, part))
                return (
                    view.everything if part == THING else set(view.having([] if row is None else [findings.atoms[row]]))
                )
            case ("ObjectOneOf", *individuals):
                return self._named(view, terms, individuals)
            case ("ObjectIntersectionOf", *operands):
                nodes, *others = sorted(map(found.__getitem__, operands), key=len) or [view.everything]
                return reduce(and_, others, nodes)
            case ("ObjectUnionOf", *operands):
                return set[int]().union(*map(found.__getitem__, operands))
            case ("ObjectMinCardinality" | "DataMinCardinality", 0, _, _):
                return view.everything
            case ("ObjectSomeValuesFrom", property_, filler) | ("ObjectMinCardinality", 1, property_, filler):
                return self._before(view, terms, property_, found[filler])
            case ("ObjectHasValue", property_, individual):
                named = self._named(view, terms, [individual])
                return None if named is None else self._before(view, terms, property_, named)
            case ("DataSomeValuesFrom" | "DataHasValue", property_, range_) | (
                "DataMinCardinality",
                1,
                property_,
                range_,
            ):
                return self._with_values(view, self._entity(terms, property_), expression.values(range_), 1)
            case _ if view.is_certain:
                return None
            case ("ObjectMinCardinality" | "ObjectExactCardinality", number, property_, filler) if number:
                return self._before(view, terms, property_, found[filler])
            case ("DataMinCardinality" | "DataExactCardinality", number, property_, range_) if number:
                return self._with_values(view, self._entity(terms, property_), expression.values(range_), number)
            case ("ObjectHasSelf", property_):
                return self._before(view, terms, property_, view.everything)
        return None

    def _with_sole_value(self, view: View, expression: Expression, part: int, found: Extensions) -> Set[int]:
        """On a functional property, `some` implies `only`."""
        terms = expression.terms
        match terms[part]:
            case ("ObjectAllValuesFrom", property_, filler) if self._entity(terms, property_) in self._functional:
                return self._before(view, terms, property_, found[filler]) or set()
            case ("DataAllValuesFrom", property_, range_) if self._entity(terms, property_) in self._functional:
                return self._with_values(view, self._entity(terms, property_), expression.values(range_), 1) or set()
        return set()

    def _named(self, view: View, terms: Terms, individuals: list[int]) -> Set[int] | None:
        nominals = [self._forms.nominals.get(self._entity(terms, each), 0) for each in individuals]
        is_named = all(nominals) and all(terms[each][0] == "NamedIndividual" for each in individuals)
        return set(view.having(nominals)) if is_named else None

    def _before(self, view: View, terms: Terms, property_: int, nodes: Set[int]) -> Set[int] | None:
        """Runs the role's automaton backwards, from the nodes at which a path may end."""
        is_inverse, roles = terms[property_][0] == "ObjectInverseOf", self._forms.roles
        named = terms[property_][1] if is_inverse else property_
        role = self._core.roles.get(self._entity(terms, named))
        if named == TOP_OBJECT_PROPERTY or terms[named][0] != "ObjectProperty":
            return None
        if role is None:
            return set()
        role ^= is_inverse
        if role not in roles.complex:
            return view.before(roles.subs(role), nodes)
        if roles.approximated:
            return None
        _, steps, finals = roles.automaton(role)
        reached = defaultdict[int, set[int]](set, {state: set(nodes) for state in finals})
        pending = {state: set(nodes) for state in finals}
        while pending:
            state, new = pending.popitem()
            for source, letter, target in steps:
                if target == state and (earlier := view.before(roles.subs(letter), new) - reached[source]):
                    reached[source] |= earlier
                    pending.setdefault(source, set()).update(earlier)
        return reached[0]

    def _with_values(self, view: View, property_: int, values: Known | None, least: int) -> Set[int] | None:
        """Only a possible view can count, as two atoms may stand for one value."""
        if values is None or property_ in self._core.universal_data_properties:
            return None
        single: list[int] = []
        several: list[int] = []
        for sub in self._given.keys() | self._open.keys():
            if property_ in self._core.data_supers(sub):
                single += chain.from_iterable(self._given[sub].within(values)) if sub in self._given else ()
                for atom, number, each in self._open.get(sub, ()):
                    if each <= values if view.is_certain else each & values:
                        (single if number == 1 else several).append(atom)
        nodes = view.having(single)
        if least > 1:
            nodes = (node for node, count in Counter(nodes).items() if count >= least)
        return {*nodes, *view.having(several)}

    def _entity(self, terms: Terms, entity: int) -> int:
        return self._terms.ids.get(terms[entity], -1) if terms[entity][0] in ENTITIES else -1

    def _label(self, context: int) -> Iterable[int]:
        return self._engines.saturation.label(context) if self._engines.saturation else ()

    @cached_property
    @paused_collector()
    def _contexts(self) -> tuple[list[tuple[View, View]], set[int]]:
        """A certain and a possible view of each saturation, and the classes that have a model in none."""
        views: list[tuple[View, View]] = []
        unmodelled, engine = set(self._forms.classes), self._engines.saturation
        for saturation in engine.saturations if engine else ():
            assert engine
            possible = copy(certain := Contexts(self._engines, saturation))
            possible.is_certain = False
            views.append((certain, possible))
            unmodelled -= {class_ for class_, root in certain.roots.items() if engine.is_model(saturation, root)}
        return views, unmodelled


@stage
def models(task: Task) -> Models:
    task.base.classify(task.budget)
    task.base.realise(task.budget)
    with task.base.working(task.budget) as engines:
        terms, stated = task.ontology.terms, task.ontology.stated
        axioms = terms.of_kinds(["FunctionalObjectProperty", "FunctionalDataProperty"])
        return Models(engines, {terms[axiom][1] for axiom in axioms if axiom in stated})
