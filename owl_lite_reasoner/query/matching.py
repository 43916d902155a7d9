"""Matches a rewriting with facts that are held in memory."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from itertools import chain, islice
from typing import Any

from owl_lite_reasoner.adapters.sql.quadstore.literals import read_literal, stored_value
from owl_lite_reasoner.budget import Budget, paused_collector
from owl_lite_reasoner.facts.join import Join, Pattern
from owl_lite_reasoner.facts.store import Relation
from owl_lite_reasoner.model.datatypes.values import DATATYPES, read_value
from owl_lite_reasoner.model.formulas import Formula, Junction, Link, Member, is_variable, variables
from owl_lite_reasoner.model.queries import TYPE, Basic, Query
from owl_lite_reasoner.model.terms import Term
from owl_lite_reasoner.model.vocabulary import XSD

Node = Any  # an IRI as a string, a blank node as its term, or a _Value
Row = tuple[Term | None, ...]
Match = list[Node]

_STRING = XSD + "string"


class _Value(tuple[Any, ...]):
    """A literal that equals all others with its data value. One with no known value equals only itself."""

    term: Term


class _Nodes(dict[Term, Node]):
    def __missing__(self, term: Term) -> Node:
        node = self[term] = _value(term) if term[0] == "Literal" else term if _is_blank(term) else term[1]
        return node


class MemoryStore:
    """All the triples of a predicate are added before the first query that has it. Indexes are made as needed."""

    def __init__(self) -> None:
        self._members: defaultdict[str, list[Term]] = defaultdict(list)
        self._links: defaultdict[str, list[tuple[Term, str, Term]]] = defaultdict(list)
        self._values: defaultdict[str, list[tuple[Term, str, Term]]] = defaultdict(list)
        self._nodes = _Nodes()
        self._relations: dict[tuple[Any, ...], Relation] = {}

    def add(self, triples: Iterable[tuple[Term, str, Term]], budget: Budget) -> None:
        """If it is interrupted, adding the same triples again finishes the job."""
        type_ = TYPE[1]
        for batch in budget.batches(triples):
            for triple in batch:
                subject, predicate, object_ = triple
                if object_[0] == "Literal":
                    self._values[predicate].append(triple)
                elif predicate == type_:
                    self._members[object_[1]].append(subject)
                else:
                    self._links[predicate].append(triple)

    def rows(self, query: Query, budget: Budget, with_blank_nodes: bool = False) -> Iterator[Row]:
        """Those of one rewritten conjunctive query. An ASK has one empty row if it is true, and none otherwise."""
        assert isinstance(query.pattern, Basic) and query.pattern.rewriting is not None
        answer, plan = query.pattern.answer, _Plan(self._relation, budget)
        with paused_collector():
            joins = plan.alternatives(query.pattern.rewriting, set(answer))
        slots, start = list(map(plan.slot, answer)), plan.start(self._nodes)
        matches = chain.from_iterable(join.extending(start) for join in joins)
        rows: Iterator[Row] = (row for row, _ in _distinct(matches, slots, start))
        if not with_blank_nodes:  # one in the data is a witness, but no answer
            rows = (row for row in rows if not any(map(_is_blank, row)))
        if query.selected != answer:
            rows = (tuple(map(dict(zip(answer, row, strict=True)).get, query.selected)) for row in rows)
        limit = query.limit if query.limit is None else query.offset + query.limit
        for at, row in enumerate(rows if limit != 0 else (), 1):
            if at > query.offset:
                yield row
                if query.is_ask:
                    return
            if at == limit:
                return

    def _relation(self, atom: Member | Link, budget: Budget) -> Relation:
        """That of a Member links each individual to itself."""
        key = tuple(value for name, value in vars(atom).items() if name != "arguments")
        if (relation := self._relations.get(key)) is None:
            relation = Relation()
            relation.rows.extend(
                self._individuals(atom, budget) if isinstance(atom, Member) else self._pairs(atom, budget)
            )
            self._relations[key] = relation
        return relation

    def _individuals(self, member: Member, budget: Budget) -> list[tuple[Node, Node, None]]:
        nodes, terms = self._nodes, list[Term]()
        for iri in member.classes:
            terms += self._members.get(iri, ())
        for iris, triples, at in [
            (member.subject_of, self._links, 0),
            (member.object_of, self._links, 2),
            (member.value_of, self._values, 0),
        ]:
            for iri in budget.polled(iris):
                terms += [triple[at] for triple in triples.get(iri, ())]  # type: ignore[misc]
        for each in member.restricted:
            values = each.values.possible()
            for subject, _, literal in budget.polled(self._values.get(each.property, ())):
                if nodes[literal][0] != "Literal" and tuple(nodes[literal]) in values:
                    terms.append(subject)
        return [(node, node, None) for node in dict.fromkeys(map(nodes.__getitem__, terms))]

    def _pairs(self, link: Link, budget: Budget) -> list[tuple[Node, Node, None]]:
        nodes, triples, rows = self._nodes, self._values if link.is_data else self._links, []
        for iri in budget.polled(link.properties):
            rows += [(nodes[subject], nodes[object_], None) for subject, _, object_ in triples.get(iri, ())]
        for iri in budget.polled(link.inverses):
            rows += [(nodes[object_], nodes[subject], None) for subject, _, object_ in triples.get(iri, ())]
        return rows if link.is_data else list(dict.fromkeys(rows))  # each spelling of a value is an answer


class _Plan:
    """The joins for a formula. They share one slot for each variable and constant."""

    def __init__(self, relation: Callable[[Member | Link, Budget], Relation], budget: Budget) -> None:
        self._relation, self._budget = relation, budget
        self._slots: dict[Term, int] = {}

    def slot(self, term: Term) -> int:
        return self._slots.setdefault(term, len(self._slots))

    def start(self, nodes: _Nodes) -> Match:
        return [None if is_variable(term) else nodes[term] for term in self._slots]

    def alternatives(self, formula: Formula, needed: set[Term]) -> list[Join]:
        """Between them, they find all values of the needed variables."""
        if isinstance(formula, Junction) and not formula.is_conjunction:
            return [join for part in formula.parts for join in self.alternatives(part, needed)]
        parts = formula.parts if isinstance(formula, Junction) else (formula,)
        atoms = [part for part in parts if not isinstance(part, Junction)]
        steps: list[Any] = [pattern for atom in atoms for pattern in self._patterns(atom)]
        reached = variables(atoms)
        for at, part in enumerate(parts):
            if isinstance(part, Junction):
                shared = variables([part]) & (needed | variables([*parts[:at], *parts[at + 1 :]]))
                steps.append(self._nested(part, shared, shared & reached))
                reached |= shared
        return [Join([], tuple(steps), self._budget.poll)]

    def _patterns(self, atom: Member | Link) -> list[Pattern]:
        relation, (first, *others) = self._relation(atom, self._budget), map(self.slot, atom.arguments)
        return [Pattern(relation, first, other) for other in others or [-1]]

    def _nested(self, formula: Formula, shared: set[Term], awaited: set[Term]) -> Callable[[Match], list[Match] | None]:
        """A step that waits until the other parts have bound one of its variables, if they ever will."""
        joins = self.alternatives(formula, shared)
        slots, awaited_slots = list(map(self.slot, sorted(shared))), list(map(self.slot, awaited))

        def extensions(match: Match) -> list[Match] | None:
            if awaited_slots and all(match[slot] is None for slot in awaited_slots):
                return None
            matches = chain.from_iterable(join.extending(match) for join in joins)
            return [each for _, each in _distinct(matches, slots, match)]

        return extensions


def _distinct(matches: Iterator[Match], slots: list[int], start: Match) -> Iterator[tuple[Row, Match]]:
    """Each combination of terms in some slots, with its first match."""
    seen: set[Row] = set()
    for match in islice(matches, 1) if all(start[slot] is not None for slot in slots) else matches:
        row = tuple([("IRI", node) if type(node := match[slot]) is str else _term(node) for slot in slots])
        if row not in seen:
            seen.add(row)
            yield row, match


def _term(node: Node) -> Term:
    return node.term if type(node) is _Value else node


def _is_blank(term: Term | None) -> bool:
    return term is not None and bool(term[0] == "AnonymousIndividual")


def _value(literal: Term) -> _Value:
    _, lexical, datatype, language = literal
    try:
        value = _Value(read_value(lexical, datatype, language) if datatype in DATATYPES else literal)
    except ValueError:
        value = _Value(literal)
    if datatype != _STRING and not language:  # numbers are spelt as in the rows of a World
        literal = "Literal", *read_literal(stored_value(lexical, datatype), 0, {0: datatype})
    value.term = literal
    return value
