"""The SPARQL algebra. An expression or a path is a term, or an operator and its operands."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain
from typing import Any, NamedTuple, cast

from owl_lite_reasoner.errors import InputError
from owl_lite_reasoner.model.formulas import Atom, Formula, is_variable
from owl_lite_reasoner.model.graphs import reachable
from owl_lite_reasoner.model.terms import Term
from owl_lite_reasoner.model.vocabulary import OWL, RDF, RDFS, SCHEMA_PREDICATES, XSD

Expression = tuple[Any, ...]  # the operand of EXISTS is a pattern, and the first of CALL is the function's IRI
Path = tuple[Any, ...]
Triple = tuple[Term, Path, Term]

TYPE: Term = "IRI", RDF + "type"
_CONSTRUCTORS = {("IRI", OWL + name) for name in ("onProperty", "intersectionOf", "unionOf", "complementOf", "oneOf")}
_LIKE_ANY_OTHER = {
    OWL + name for name in (
        "bottomObjectProperty", "bottomDataProperty", "deprecated", "versionInfo", "versionIRI", "imports",
        "priorVersion", "backwardCompatibleWith", "incompatibleWith",
    )
}  # fmt: skip
_CLASSES = {OWL + name for name in ("Thing", "Nothing", "NamedIndividual")}


@dataclass(frozen=True)
class Basic:
    """A conjunctive query. Its solutions are the certain answers: a set of bindings of `answer`."""

    atoms: tuple[Atom, ...]
    answer: tuple[Term, ...] = ()
    rewriting: Formula | None = None
    others: tuple[Triple, ...] = ()  # those with a path, with a variable as class or property, or about the schema
    order: tuple[Term, ...] = field(default=(), compare=False)  # its terms, as the query has them

    @staticmethod
    def of(triples: Sequence[Triple]) -> Basic:
        atoms, others, nodes = [], [], class_nodes(triples)
        for triple in triples:
            subject, path, object_ = triple
            if subject in nodes or object_ in nodes or path[0] != "IRI" or is_vocabulary(path[1], as_predicate=True):
                others.append(triple)
            elif path != TYPE:
                atoms.append(Atom(path[1], (subject, object_)))
            elif object_[0] == "IRI" and (object_[1] in _CLASSES or not is_vocabulary(object_[1])):
                atoms.append(Atom(object_[1], (subject,)))
            else:
                others.append(triple)
        return Basic(tuple(atoms), others=tuple(others), order=tuple(term for triple in triples for term in triple))

    def require_atoms(self) -> None:
        """Only those can be rewritten."""
        for _, path, object_ in self.others:
            if is_variable(path) or not is_term(path):
                feature = "a variable as a property" if is_variable(path) else "a property path"
            elif path == TYPE:
                feature = f"<{object_[1]}>" if object_[0] == "IRI" else "a variable or an expression as a class"
            else:
                feature = f"<{path[1]}>"
            raise InputError(f"{feature} is not supported in a query that is rewritten")


@dataclass(frozen=True)
class Values:
    variables: tuple[Term, ...]
    rows: tuple[tuple[Term | None, ...], ...]


@dataclass(frozen=True)
class Operation:
    operator: str  # Join, LeftJoin, Union, Minus, Filter or Extend
    operands: tuple[Pattern, ...]
    condition: Expression | None = None  # for Extend, the value of its variable
    variable: Term | None = None


class Aggregate(NamedTuple):
    function: str
    argument: Expression | None  # None for COUNT(*)
    distinct: bool
    separator: str = " "


@dataclass(frozen=True)
class Query:
    """Its parts apply in the order of the fields from `pattern` to `offset`, and then `selected`."""

    pattern: Pattern
    selected: tuple[Term, ...] = ()
    is_ask: bool = False
    distinct: bool = False
    group_by: tuple[Term, ...] = ()
    aggregates: dict[Term, Aggregate] = field(default_factory=dict, hash=False)  # each has a variable
    having: Expression | None = None
    computed: tuple[tuple[Term, Expression], ...] = ()
    order_by: tuple[tuple[Expression, bool], ...] = ()  # each with whether it descends
    limit: int | None = None
    offset: int = 0
    template: tuple[Triple, ...] | None = None  # of CONSTRUCT
    described: tuple[Term, ...] | None = None
    base: str = ""
    prefixes: dict[str, str] = field(default_factory=dict, hash=False)

    @property
    def is_grouped(self) -> bool:
        return bool(self.group_by or self.aggregates or self.having)

    @property
    def gives_triples(self) -> bool:
        return self.template is not None or self.described is not None

    @property
    def is_conjunctive(self) -> bool:
        """Whether it is just one conjunctive query, so that no algebra is needed."""
        is_plain = isinstance(self.pattern, Basic) and bool(self.pattern.atoms) and not self.pattern.others
        return is_plain and not (self.is_grouped or self.gives_triples or self.expressions())

    @property
    def sees_blank_nodes(self) -> bool:
        """Whether those of the data are answers, and not just witnesses. It is the same for all its patterns."""
        return self.gives_triples or any(
            each.others if isinstance(each, Basic) else isinstance(each, Query) and each.is_grouped
            for each in _parts(self)
        )

    def expressions(self) -> list[Expression]:
        arguments = [each.argument for each in self.aggregates.values()]
        rest = [self.having, *(each for _, each in self.computed), *(each for each, _ in self.order_by)]
        return [each for each in (*arguments, *rest) if each]

    def map(self, change: Callable[[Basic], Pattern]) -> Query:
        """With each basic pattern changed, in subqueries and EXISTS too."""

        def changed(pattern: Pattern) -> Pattern:
            return change(pattern) if isinstance(pattern, Basic) else _with_parts(pattern, changed, changed)

        return cast("Query", changed(self))

    def variables(self) -> set[Term]:
        return _variables(self)

    def computed_variables(self) -> set[Term]:
        """Those that get their value from an expression."""
        queries = [each for each in _parts(self) if isinstance(each, Query)]
        names = {name for each in queries for name in (*each.aggregates, *dict(each.computed))}
        return names | {each.variable for each in _parts(self) if isinstance(each, Operation) and each.variable}

    def with_answer_variables(self) -> Query:
        """A variable is existential unless something outside its basic pattern looks at it, as an aggregate does."""
        return cast("Query", _project(self, set(), set()))


Pattern = Basic | Values | Operation | Query


def is_blank(variable: Term) -> bool:
    return bool(variable[1].startswith("_:"))


def is_term(expression: Expression) -> bool:
    return expression[0] in ("Variable", "IRI", "Literal")


def is_vocabulary(iri: str, as_predicate: bool = False) -> bool:
    """Whether a class or a predicate belongs to RDFS or OWL, and says something of the schema."""
    if iri.startswith(OWL):
        return iri not in _LIKE_ANY_OTHER
    return iri in (SCHEMA_PREDICATES if as_predicate else (RDFS + "Class", RDFS + "Datatype", RDF + "Property"))


def class_nodes(triples: Sequence[Triple]) -> set[Term]:
    """The blank nodes that spell class expressions."""
    blanks = {subject for subject, _, _ in triples if is_variable(subject) and is_blank(subject)}
    roots = [subject for subject, path, _ in triples if subject in blanks and path in _CONSTRUCTORS]
    return reachable(roots, lambda node: (o for s, _, o in triples if s == node and o in blanks))


def mentioned(expression: Expression | None) -> set[Term]:
    if expression is None or is_term(expression):
        return {expression} if expression and is_variable(expression) else set()
    if expression[0] == "EXISTS":
        return _variables(expression[1])
    return {variable for operand in expression[1:] for variable in mentioned(operand)}


def constant_pattern(arguments: Sequence[Expression]) -> list[str] | None:
    """The pattern and any flags among the arguments of REGEX, if the query spells them out as strings."""
    rest = arguments[1:]
    is_constant = all(each[0] == "Literal" and each[2] == XSD + "string" for each in rest)
    return [each[1] for each in rest] if is_constant else None


def in_scope(pattern: Pattern) -> list[Term]:
    terms: Iterable[Term | None]
    if isinstance(pattern, Operation):
        operands = pattern.operands[:1] if pattern.operator == "Minus" else pattern.operands
        terms = [*(term for operand in operands for term in in_scope(operand)), pattern.variable]
    elif isinstance(pattern, Basic):
        terms = [*pattern.order, *(t for atom in pattern.atoms for t in atom.arguments), *chain(*pattern.others)]
    else:
        terms = pattern.variables if isinstance(pattern, Values) else pattern.selected
    return [term for term in dict.fromkeys(terms) if term and is_variable(term)]


def _with_parts(
    pattern: Pattern, operand: Callable[[Pattern], Pattern], tested: Callable[[Pattern], Pattern]
) -> Pattern:
    """With its operands changed by one function, and the patterns of EXISTS by the other."""

    def changed(expression: Any) -> Any:
        if expression is None or is_term(expression):
            return expression
        return (
            ("EXISTS", tested(expression[1]))
            if expression[0] == "EXISTS"
            else (expression[0], *map(changed, expression[1:]))
        )

    if isinstance(pattern, Operation):
        return replace(pattern, operands=tuple(map(operand, pattern.operands)), condition=changed(pattern.condition))
    if not isinstance(pattern, Query):
        return pattern
    return replace(
        pattern,
        pattern=operand(pattern.pattern),
        aggregates={name: each._replace(argument=changed(each.argument)) for name, each in pattern.aggregates.items()},
        having=changed(pattern.having),
        computed=tuple((name, changed(each)) for name, each in pattern.computed),
        order_by=tuple((changed(each), descends) for each, descends in pattern.order_by),
    )


def _parts(pattern: Pattern) -> list[Pattern]:
    """The pattern and all within it."""

    def note(part: Pattern) -> Pattern:
        found.append(part)
        return part

    found = [pattern]
    for each in found:
        _with_parts(each, note, note)
    return found


def _expressions(pattern: Pattern) -> list[Expression]:
    if isinstance(pattern, Operation):
        return [pattern.condition] if pattern.condition else []
    return pattern.expressions() if isinstance(pattern, Query) else []


def _variables(pattern: Pattern) -> set[Term]:
    parts = _parts(pattern)
    bound = (term for part in parts if not isinstance(part, Operation) or part.variable for term in in_scope(part))
    return set(bound).union(*(mentioned(each) for part in parts for each in _expressions(part)))


def _project(pattern: Pattern, needed: set[Term], outer: set[Term]) -> Pattern:
    """`outer` are the variables that an enclosing EXISTS gives values to."""
    if isinstance(pattern, Basic):
        pattern = _with_blank_class_nodes(pattern, needed | outer)
        looked_at = needed | outer | set(chain(*pattern.others))
        return replace(pattern, answer=tuple(term for term in in_scope(pattern) if term in looked_at))
    if isinstance(pattern, Values):
        return pattern
    operands = (pattern.pattern,) if isinstance(pattern, Query) else pattern.operands
    uses = Counter(term for operand in operands for term in in_scope(operand))
    if isinstance(pattern, Query):
        needed = {term for term in uses if not is_blank(term)} if pattern.is_grouped else set(pattern.selected)
    elif pattern.operator != "Union":
        needed = needed | {term for term, count in uses.items() if count > 1}
    needed = needed.union(*map(mentioned, _expressions(pattern)))
    return _with_parts(
        pattern, lambda each: _project(each, needed, outer), lambda each: _project(each, set(), outer | set(uses))
    )


def _with_blank_class_nodes(pattern: Basic, looked_at: set[Term]) -> Basic:
    """A variable that spells a class expression, as ?r does in `?r owl:onProperty :p`, is as good as a blank node."""
    roots = {subject for subject, path, _ in pattern.others if path in _CONSTRUCTORS and is_variable(subject)}
    blanks = {each: ("Variable", f"_:#{each[1]}") for each in roots if not is_blank(each)}
    for _, name in sorted(looked_at.intersection(blanks)):
        raise InputError(f"?{name} is a class expression, which has no name to select, count or use elsewhere")
    terms = [blanks.get(each, each) for each in pattern.order]
    return Basic.of(list(zip(terms[::3], terms[1::3], terms[2::3], strict=True))) if blanks else pattern
