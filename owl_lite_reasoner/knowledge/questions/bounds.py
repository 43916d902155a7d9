"""Bounds on what falls under an expression: what is certain is entailed, and what one model lacks is not."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Set
from copy import copy
from functools import cached_property
from itertools import chain

from owl_lite_reasoner.budget import paused_collector
from owl_lite_reasoner.knowledge.base import Task, stage
from owl_lite_reasoner.knowledge.engines import Engines
from owl_lite_reasoner.knowledge.questions.expression import Expression
from owl_lite_reasoner.knowledge.questions.literals import ByValue
from owl_lite_reasoner.knowledge.questions.models import Contexts, Individuals, View
from owl_lite_reasoner.model.datatypes.valuesets import Known, ValueSet
from owl_lite_reasoner.model.terms import THING, TOP_OBJECT_PROPERTY, Terms

Extensions = dict[int, Set[int]]  # nodes, for each part of an expression


class Models:
    """Of a consistent ontology whose classes and individuals are all settled."""

    def __init__(self, engines: Engines) -> None:
        self._engines, self._core, self._forms = engines, engines.schema.core, engines.schema.forms
        self._terms = self._core.terms
        given = defaultdict(list)
        self._open = defaultdict[int, list[tuple[int, ValueSet]]](list)  # the minimums that name no value, by property
        for atom, (_, property_, values) in self._forms.data.sources_of_values():
            if values.single:
                given[property_].append((values.single, atom))
            else:
                self._open[property_].append((atom, values))
        self._given = {property_: ByValue(entries) for property_, entries in given.items()}

    def classes(self, expression: Expression, poll: Callable[[], None]) -> tuple[set[int], set[int]]:
        """Those that are below the expression, and the others that may be. One stands for its synonyms."""
        views, unmodelled = self._contexts
        certain, possible = set[int](), set(unmodelled)
        for pair in views:
            below, perhaps = (each.entities(self.evaluate(each, expression, poll)[expression.root]) for each in pair)
            certain |= below
            possible |= perhaps
        return certain, possible - certain

    @cached_property
    @paused_collector()
    def entailed(self) -> Individuals:
        return Individuals(self._engines.entailed, self._label, is_certain=True)

    @cached_property
    @paused_collector()
    def modelled(self) -> Individuals:
        return Individuals(self._engines.modelled, self._label, is_certain=False)

    def evaluate(
        self, view: View, expression: Expression, poll: Callable[[], None], known: Mapping[int, Set[int]] | None = None
    ) -> Extensions:
        """`known` has further entities that fall under some parts."""
        found: Extensions = {}
        for part in expression.parts():
            poll()
            nodes = self._extension(view, expression, part, found)
            if nodes is None:
                nodes = set() if view.is_certain else view.everything
            found[part] = nodes | view.nodes(known[part]) if known and part in known else nodes
        return found

    def _extension(self, view: View, expression: Expression, part: int, found: Extensions) -> Set[int] | None:
        """None where the view cannot tell: adding to a model may falsify a complement, a universal or a maximum."""
        terms, findings = expression.terms, self._engines.findings
        match terms[part]:
            case ("Class", _):
                row = findings.rows.get(self._entity(terms, part))
                return view.everything if part == THING else view.having([] if row is None else [findings.atoms[row]])
            case ("ObjectOneOf", *individuals):
                return self._named(view, terms, individuals)
            case ("ObjectIntersectionOf", *operands):
                nodes, *others = sorted(map(found.__getitem__, operands), key=len) or [view.everything]
                return set(nodes).intersection(*others)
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
                return self._with_value(view, self._entity(terms, property_), expression.values(range_))
            case _ if view.is_certain:
                return None
            case ("ObjectMinCardinality" | "ObjectExactCardinality", number, property_, filler) if number:
                return self._before(view, terms, property_, found[filler])
            case ("DataMinCardinality" | "DataExactCardinality", number, property_, range_) if number:
                return self._with_value(view, self._entity(terms, property_), expression.values(range_))
            case ("ObjectHasSelf", property_):
                return self._before(view, terms, property_, view.everything)
        return None

    def _named(self, view: View, terms: Terms, individuals: list[int]) -> Set[int] | None:
        nominals = [self._forms.nominals.get(self._entity(terms, each), 0) for each in individuals]
        is_named = all(nominals) and all(terms[each][0] == "NamedIndividual" for each in individuals)
        return view.having(nominals) if is_named else None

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

    def _with_value(self, view: View, property_: int, values: Known | None) -> Set[int] | None:
        if values is None or property_ in self._core.universal_data_properties:
            return None
        atoms: list[Iterable[int]] = []
        for sub in self._given.keys() | self._open.keys():
            if property_ in self._core.data_supers(sub):
                atoms += self._given[sub].within(values) if sub in self._given else ()
                minimums = self._open.get(sub, ())
                atoms.append(
                    [atom for atom, each in minimums if (each <= values if view.is_certain else each & values)]
                )
        return view.having(chain.from_iterable(atoms))

    def _entity(self, terms: Terms, entity: int) -> int:
        return self._terms.ids.get(terms[entity], -1)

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
        return Models(engines)
