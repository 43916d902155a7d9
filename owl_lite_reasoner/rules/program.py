"""An ontology's rules and keys as Datalog."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from functools import cached_property, partial
from typing import Any, NamedTuple

from owl_lite_reasoner.facts.assertions import Assertions
from owl_lite_reasoner.model.causes import Cause
from owl_lite_reasoner.model.datatypes.values import Value
from owl_lite_reasoner.model.datatypes.valuesets import Known, ValueSet
from owl_lite_reasoner.model.terms import LITERAL, THING, Term
from owl_lite_reasoner.model.vocabulary import SWRLB
from owl_lite_reasoner.normal.core import Core
from owl_lite_reasoner.normal.grounding import SAME, Vocabulary
from owl_lite_reasoner.rules.builtins import BUILT_INS, BuiltIn
from owl_lite_reasoner.rules.data import Datum
from owl_lite_reasoner.rules.rounding import as_stored
from owl_lite_reasoner.rules.thresholds import passing

DIFFERENT = -2


class Variable(NamedTuple):
    term: int


class Atom(NamedTuple):
    """Of a class, a property, SAME, DIFFERENT or a BuiltIn. An argument is a Variable, an individual or a Datum."""

    predicate: Any
    arguments: tuple[Any, ...]

    @property
    def variables(self) -> set[Variable]:
        return {each for each in self.arguments if isinstance(each, Variable)}

    @property
    def is_stored(self) -> bool:
        return not isinstance(self.predicate, BuiltIn) and self.predicate != DIFFERENT


class Rule(NamedTuple):
    body: tuple[Atom, ...]
    head: tuple[Atom, ...]
    axiom: int


class _Unusable(Exception):
    pass


class Program:
    def __init__(self, core: Core, assertions: Assertions) -> None:
        self._core, self._assertions, self._terms, self._ranges = core, assertions, core.terms, core.ranges
        self.rules: list[Rule] = []
        self.skipped: dict[int, str] = {}  # the rules that are used only in part, if at all, and why
        for axiom in core.rules:
            try:
                self.rules += self._without_differences_in_head(self._rule(axiom))
            except _Unusable as reason:
                self.skipped[axiom] = str(reason)
        self.rules += map(self._key, core.keys)

    def vocabulary(self, room: int) -> Vocabulary:
        found = Vocabulary(room=room)
        for body, head, axiom in self.rules:
            read = {atom.predicate for atom in body if atom.is_stored}
            values = found.keyed if self._terms[axiom][0] == "HasKey" else found.computed_with
            found.read |= read
            values.update(filter(self.is_data_property, read))
            found.written.update(atom.predicate for atom in head if atom.predicate != SAME)
            found.individuals.update(each for atom in (*body, *head) for each in atom.arguments if type(each) is int)
        return found

    def datum(self, literal: int) -> Datum:
        return Datum.of(self._ranges[literal].single or ("opaque", literal), self._terms[literal][1:])

    def is_data_property(self, predicate: Any) -> bool:
        return isinstance(predicate, int) and predicate >= 0 and self._terms[predicate][0] == "DataProperty"

    def _key(self, axiom: int) -> Rule:
        """C(x), C(y), and p(x, v), p(y, v) for each property → x = y"""
        _, class_, *properties = self._terms[axiom]
        x, y = Variable(0), Variable(1)
        body = [Atom(class_, (x,)), Atom(class_, (y,))]
        for at, property_ in enumerate(properties, 2):
            if property_ not in self._core.universal_data_properties:
                body += [self._link(property_, (each, Variable(at))) for each in (x, y)]
        return Rule(tuple(body), (Atom(SAME, (x, y)),), axiom)

    def _rule(self, axiom: int) -> Rule:
        terms = self._terms
        stated_body, stated_head = ([terms[each] for each in terms[side][1:]] for side in terms[axiom][1:])
        body = [self._atom(each, axiom) for each in self._with_restrictions(stated_body, stated_head)]
        head = [self._atom(each, axiom) for each in stated_head]
        if any(isinstance(atom.predicate, BuiltIn) for atom in head):
            raise _Unusable(Cause.TEST_IN_HEAD.reason())
        constants = {each for atom in body for each in atom.arguments if type(each) is int}
        if any(terms[each][0] == "AnonymousIndividual" for each in constants):
            raise _Unusable(Cause.ANONYMOUS_IN_BODY.reason())
        # DL-safety: a variable for an individual ranges over the named ones.
        individuals = {each for atom in (*body, *head) for each in self._individuals(atom)}
        body = [atom for atom in body if atom.predicate not in self._core.universal_data_properties]
        bound = {each for atom in body if atom.is_stored for each in self._individuals(atom)}
        body += [Atom(THING, (each,)) for each in sorted(individuals - bound)]
        if individuals & {each for atom in (*body, *head) for each in atom.variables - self._individuals(atom)}:
            raise _Unusable(Cause.MIXED_VARIABLE.reason())
        if not _bound_variables(body) >= {each for atom in (*body, *head) for each in atom.variables}:
            raise _Unusable(Cause.UNBOUND_VARIABLE.reason())
        return self._rounding(Rule(tuple(body), tuple(head), axiom))

    def _with_restrictions(self, body: list[Term], head: list[Term]) -> list[Term]:
        """A value that is a constant, or is only tested against constants, makes a class. That also finds unnamed values."""
        terms = self._terms
        tests = {atom: test for atom in body if (test := self._as_range(atom))}
        looked_at = Counter(each for atom in body if atom not in tests for each in atom[1:])
        looked_at.update(each for atom in head for each in atom[1:])
        ranges: dict[int, list[int]] = {}
        for kind, *operands in body:
            if kind == "DataPropertyAtom" and terms[operands[2]][0] == "Variable" and looked_at[operands[2]] == 1:
                ranges[operands[2]] = [range_ for range_, value in tests.values() if value == operands[2]]
        atoms: list[Term] = []
        for atom in body:
            match atom:
                case ("DataPropertyAtom", property_, subject, value) if value in ranges:
                    range_ = terms.add_set("DataIntersectionOf", ranges[value]) if ranges[value] else LITERAL
                    atoms.append(("ClassAtom", terms.add("DataSomeValuesFrom", property_, range_), subject))
                case ("DataPropertyAtom" | "ObjectPropertyAtom" as kind, property_, subject, value) if (
                    terms[value][0] != "Variable"
                ):
                    restriction = terms.add(kind.replace("PropertyAtom", "HasValue"), property_, value)
                    atoms.append(("ClassAtom", restriction, subject))
                case _ if atom not in tests or tests[atom][1] not in ranges:
                    atoms.append(atom)
        return atoms

    def _as_range(self, atom: Term) -> tuple[int, int] | None:
        """A data range and an argument, if the atom says no more than that the one holds the other."""
        terms = self._terms
        match atom:
            case ("DataRangeAtom", range_, value):
                return range_, value
            case ("BuiltInAtom", iri, first, second) if {terms[first][0], terms[second][0]} == {"Literal", "Variable"}:
                literal, variable = (first, second) if terms[first][0] == "Literal" else (second, first)
                name, constant = terms.iri(iri).removeprefix(SWRLB), self._ranges[literal].single
                if constant and (values := passing(name, constant, is_first=literal == first)) is not None:
                    label = f"{literal} {name}" if literal == first else f"{name} {literal}"
                    return self._ranges.datatype(label, values), variable
        return None

    def _without_differences_in_head(self, rule: Rule) -> list[Rule]:
        """B → x ≠ y says the same as B, x = y → ⊥."""
        body, head, axiom = rule
        rules = [Rule((*body, Atom(SAME, each.arguments)), (), axiom) for each in head if each.predicate == DIFFERENT]
        if len(rules) < len(head) or not head:
            rules.append(Rule(body, tuple(each for each in head if each.predicate != DIFFERENT), axiom))
        return rules

    def _rounding(self, rule: Rule) -> Rule:
        """The rule with a last step for each value that it computes for its head."""
        terms, body, head = self._terms, list(rule.body), []
        looked_up = {each for atom in body if atom.is_stored for each in atom.variables}
        for at, atom in enumerate(rule.head):
            if atom.variables <= looked_up:
                head.append(atom)
                continue
            subject, computed = atom.arguments
            stored = Variable(terms.fresh("Variable", f"stored {at}"))
            step = BuiltIn(results=partial(as_stored, self._stated(atom.predicate), terms.rounds_decimals))
            body.append(Atom(step, (stored, computed)))
            head.append(Atom(atom.predicate, (subject, stored)))
        return Rule(tuple(body), tuple(head), rule.axiom)

    def _stated(self, property_: int) -> set[Value]:
        """The values in the assertions of a data property."""
        values = (self._ranges[literal].single for literal in self._stated_literals[property_])
        return set(filter(None, values))

    @cached_property
    def _stated_literals(self) -> defaultdict[int, set[int]]:
        literals = defaultdict[int, set[int]](set)
        for _, (_, property_, _, literal) in self._assertions.rows("DataPropertyAssertion"):
            literals[property_].add(literal)
        return literals

    def _individuals(self, atom: Atom) -> set[Variable]:
        if isinstance(atom.predicate, BuiltIn):
            return set()
        places = 1 if self.is_data_property(atom.predicate) else 2
        return {each for each in atom.arguments[:places] if isinstance(each, Variable)}

    def _atom(self, atom: Term, axiom: int) -> Atom:
        kind, *operands = atom
        if kind in ("SameIndividualAtom", "DifferentIndividualsAtom"):
            return Atom(SAME if kind == "SameIndividualAtom" else DIFFERENT, tuple(map(self._argument, operands)))
        predicate, arguments = operands[0], tuple(map(self._argument, operands[1:]))
        if kind == "BuiltInAtom":
            iri = self._terms.iri(predicate)
            if iri.removeprefix(SWRLB) not in BUILT_INS or not arguments:
                raise _Unusable(Cause.UNKNOWN_BUILT_IN.reason(iri))
            report = partial(self.skipped.__setitem__, axiom)
            return Atom(BUILT_INS[iri.removeprefix(SWRLB)]._replace(report=report), arguments)
        if kind == "DataRangeAtom":
            return Atom(BuiltIn(partial(self._is_in, self._ranges[predicate])), arguments)
        return self._link(predicate, arguments)

    def _link(self, predicate: int, arguments: tuple[Any, ...]) -> Atom:
        if self._terms[predicate][0] == "ObjectInverseOf":
            return Atom(self._terms.inverse(predicate), arguments[::-1])
        return Atom(predicate, arguments)

    def _argument(self, term: int) -> Variable | Datum | int:
        kind = self._terms[term][0]
        if kind == "Variable":
            return Variable(term)
        return self.datum(term) if kind == "Literal" else term

    def _is_in(self, values: ValueSet, datum: Datum) -> bool:
        return (self._ranges[datum[1]] if datum[0] == "opaque" else Known.of([datum])) <= values


def _bound_variables(body: Sequence[Atom]) -> set[Variable]:
    """Those that stored facts give a value, and those that built-ins then compute."""
    bound = {each for atom in body if atom.is_stored for each in atom.variables}
    calls = [atom for atom in body if isinstance(atom.predicate, BuiltIn)]
    for _ in calls:
        for call in calls:
            unbound = call.variables - bound
            if call.predicate.can_run([None if each in unbound else each for each in call.arguments]):
                bound |= call.variables
    return bound
