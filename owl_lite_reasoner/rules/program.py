"""An ontology's rules as Datalog, and the instances that fire as axioms for the other engines."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property, partial

from owl_lite_reasoner.model.datatypes.values import Value
from owl_lite_reasoner.model.datatypes.valuesets import Known, ValueSet
from owl_lite_reasoner.model.terms import NOTHING, THING
from owl_lite_reasoner.model.vocabulary import SWRLB
from owl_lite_reasoner.normal.core import Core
from owl_lite_reasoner.rules.builtins import BUILT_INS, BuiltIn
from owl_lite_reasoner.rules.data import Datum
from owl_lite_reasoner.rules.datalog import Atom, Binding, Row, Rule, Variable, ground, join_order
from owl_lite_reasoner.rules.rounding import as_stored

# A relation's key is a class or a property, or one of these.
SAME, DIFFERENT = "SameIndividual", "DifferentIndividuals"


class _Unusable(Exception):
    pass


class Program:
    def __init__(self, core: Core) -> None:
        self._core, self._terms, self._ranges = core, core.terms, core.ranges
        self.rules: list[Rule] = []
        self.skipped: dict[int, str] = {}
        self.names: dict[int, int] = {}  # a class for each class expression in a body
        for axiom in core.rules:
            try:
                self.rules.append(self._rule(axiom))
            except _Unusable as reason:
                self.skipped[axiom] = str(reason)
        self.read = {
            atom.predicate for rule in self.rules for atom in rule.body if not isinstance(atom.predicate, BuiltIn)
        }
        self.definitions = [
            self._terms.add("SubClassOf", each, name) for each, name in self.names.items() if each != name
        ]

    def classes(self) -> list[int]:
        """Those whose instances the rules need to know: in bodies, and named ones in heads."""
        heads = (atom.predicate for rule in self.rules for atom in rule.head if len(atom.arguments) == 1)
        return [*self.names.values(), *(each for each in heads if self._terms[each][0] == "Class")]

    def datum(self, literal: int) -> Datum:
        return Datum.of(self._ranges[literal].single or ("opaque", literal), self._terms[literal][1:])

    def assertions(self, rule: Rule, binding: Binding) -> Iterator[int]:
        """The head of an instance whose body is entailed."""
        add = self._terms.add
        if not rule.head:
            yield add("SubClassOf", THING, NOTHING)
        for atom in rule.head:
            row = ground(atom, binding)
            kind = atom.predicate if isinstance(atom.predicate, str) else self._terms[atom.predicate][0]
            if kind in (SAME, DIFFERENT):
                yield add(kind, *row)
            elif kind in ("ObjectProperty", "DataProperty"):
                yield add(kind + "Assertion", atom.predicate, row[0], self._term(row[1]))
            else:
                yield add("ClassAssertion", atom.predicate, row[0])

    def implication(self, rule: Rule, binding: Binding) -> Iterator[int]:
        """An instance whose body may or may not hold. A helper individual looks at all those that it is about."""
        terms, add = self._terms, self._terms.add
        sees, helper = terms.fresh("ObjectProperty", "sees"), terms.fresh("AnonymousIndividual", "rules")
        sides = []
        for atoms, names in [(rule.body, self.names), (rule.head, {})]:
            parts = []
            for atom in atoms:
                if not isinstance(atom.predicate, BuiltIn):
                    row = ground(atom, binding)
                    yield add("ObjectPropertyAssertion", sees, helper, row[0])
                    holds = self._class(names.get(atom.predicate, atom.predicate), row)
                    parts.append(
                        add(
                            "ObjectSomeValuesFrom", sees, add("ObjectIntersectionOf", add("ObjectOneOf", row[0]), holds)
                        )
                    )
            sides.append(parts)
        body = terms.add_set("ObjectIntersectionOf", [add("ObjectOneOf", helper), *sides[0]])
        yield add("SubClassOf", body, terms.add_set("ObjectIntersectionOf", sides[1]) if sides[1] else NOTHING)

    def _class(self, predicate: int | str, row: Row) -> int:
        """What an atom says of its first argument."""
        if isinstance(predicate, str):
            other = self._terms.add("ObjectOneOf", row[1])
            return other if predicate == SAME else self._terms.complement(other)
        if len(row) == 1:
            return predicate
        return self._terms.add(self._terms[predicate][0].replace("Property", "HasValue"), predicate, self._term(row[1]))

    def _term(self, value: int | Datum) -> int:
        return self._terms.add("Literal", *value.literal) if isinstance(value, Datum) else value

    def _rule(self, axiom: int) -> Rule:
        terms = self._terms
        body, head = ([self._atom(each, axiom) for each in terms[side][1:]] for side in terms[axiom][1:])
        if any(isinstance(atom.predicate, BuiltIn) for atom in head):
            raise _Unusable("its head has a built-in or a data range")
        for atom in body:
            if len(atom.arguments) == 1 and isinstance(atom.predicate, int):
                is_named = terms[atom.predicate][0] == "Class"
                self.names[atom.predicate] = (
                    atom.predicate if is_named else terms.fresh("Class", f"body {atom.predicate}")
                )
        # DL-safety: a variable for an individual ranges over the named ones.
        individuals = {each for atom in (*body, *head) for each in self._individuals(atom)}
        bound = {each for atom in body if atom.predicate != DIFFERENT for each in self._individuals(atom)}
        body += [Atom(THING, (each,)) for each in sorted(individuals - bound)]
        self.names[THING] = THING
        variables = {each for atom in body for each in atom.variables}
        if individuals & {each for atom in (*body, *head) for each in atom.variables - self._individuals(atom)}:
            raise _Unusable("a variable stands for an individual and for a data value")
        if join_order(body, set()) is None or any(atom.variables - variables for atom in head):
            raise _Unusable("nothing in its body gives one of its variables a value")
        return self._rounding(Rule(tuple(body), tuple(head), axiom))

    def _rounding(self, rule: Rule) -> Rule:
        """The rule with a last step for each value that it computes for its head."""
        terms, body, head = self._terms, list(rule.body), []
        looked_up = {each for atom in body if not isinstance(atom.predicate, BuiltIn) for each in atom.variables}
        for at, atom in enumerate(rule.head):
            if atom.variables <= looked_up:
                head.append(atom)
                continue
            subject, computed = atom.arguments
            stored = Variable(terms.fresh("Variable", f"stored {at}"))
            step = BuiltIn(results=partial(as_stored, self._stated[atom.predicate], terms.rounds_decimals))
            body.append(Atom(step, (stored, computed)))
            head.append(Atom(atom.predicate, (subject, stored)))
        return Rule(tuple(body), tuple(head), rule.axiom)

    @cached_property
    def _stated(self) -> defaultdict[int, set[Value]]:
        """The values in the assertions of each data property."""
        stated = defaultdict[int, set[Value]](set)
        for _, _, axiom in self._core.inclusions:
            if axiom >= 0 and (term := self._terms[axiom])[0] == "DataPropertyAssertion":
                stated[term[1]].add(self.datum(term[3]))
        return stated

    def _individuals(self, atom: Atom) -> set[Variable]:
        if isinstance(atom.predicate, BuiltIn):
            return set()
        is_data = isinstance(atom.predicate, int) and self._terms[atom.predicate][0] == "DataProperty"
        return {each for each in atom.arguments[: 1 if is_data else 2] if isinstance(each, Variable)}

    def _atom(self, id_: int, axiom: int) -> Atom:
        terms = self._terms
        kind, *operands = terms[id_]
        if kind in ("SameIndividualAtom", "DifferentIndividualsAtom"):
            operands.insert(0, kind.removesuffix("Atom"))
        predicate = operands[0]
        arguments = tuple(
            Variable(each)
            if terms[each][0] == "Variable"
            else self.datum(each)
            if terms[each][0] == "Literal"
            else each
            for each in operands[1:]
        )
        if kind == "BuiltInAtom":
            iri = terms.iri(predicate)
            if iri.removeprefix(SWRLB) not in BUILT_INS or not arguments:
                raise _Unusable(f"the built-in <{iri}> is unknown")
            report = partial(self.skipped.__setitem__, axiom)
            return Atom(BUILT_INS[iri.removeprefix(SWRLB)]._replace(report=report), arguments)
        if kind == "DataRangeAtom":
            return Atom(BuiltIn(partial(self._is_in, self._ranges[predicate])), arguments)
        if kind == "ObjectPropertyAtom" and terms[predicate][0] == "ObjectInverseOf":
            return Atom(terms.inverse(predicate), arguments[::-1])
        return Atom(predicate, arguments)

    def _is_in(self, values: ValueSet, datum: Datum) -> bool:
        return (self._ranges[datum[1]] if datum[0] == "opaque" else Known.of([datum])) <= values
