"""SPARQL 1.1 Query, read into its algebra. What would leave the ontology, or change it, is refused by name."""

from dataclasses import replace
from itertools import count

from owl_lite_reasoner.adapters.sparql.expressions import Expressions
from owl_lite_reasoner.adapters.sparql.tokens import Tokens
from owl_lite_reasoner.adapters.sparql.triples import TripleParser
from owl_lite_reasoner.errors import InputError
from owl_lite_reasoner.model.formulas import is_variable
from owl_lite_reasoner.model.queries import (
    Basic,
    Expression,
    Operation,
    Pattern,
    Query,
    Triple,
    Values,
    in_scope,
    is_blank,
    mentioned,
)
from owl_lite_reasoner.model.terms import Term

_UPDATES = ("INSERT", "DELETE", "LOAD", "CLEAR", "CREATE", "DROP", "COPY", "MOVE", "ADD", "WITH")
_MAX_BRANCHES = 256
_EMPTY = Basic(())


def read_sparql(text: str) -> Query:
    try:
        return _Reader(text).query().with_answer_variables()
    except RecursionError:
        raise InputError("the query is nested too deeply") from None


class _Reader:
    def __init__(self, text: str) -> None:
        self._tokens = Tokens(text)
        self._numbers = count()
        self._triples = TripleParser(self._tokens, self._fresh)
        self._expressions = Expressions(self._tokens, self._group, self._fresh)

    def query(self) -> Query:
        tokens = self._tokens
        while keyword := tokens.accept("BASE", "PREFIX"):
            if keyword == "BASE":
                tokens.base = tokens.iri()[1]
            else:
                prefix = tokens.of_kind("name", "a prefix").removesuffix(":")
                tokens.prefixes[prefix] = tokens.iri()[1]
        if tokens.sees(*_UPDATES):
            raise InputError(f"{tokens.next.text} is not supported: a query cannot be an update")
        forms = {"SELECT": self._select, "ASK": self._ask, "CONSTRUCT": self._construct, "DESCRIBE": self._describe}
        query = forms[tokens.expect(*forms)]()
        tokens.of_kind("end", "the end")
        return replace(query, base=tokens.base, prefixes=tokens.prefixes)

    def _select(self) -> Query:
        tokens, expressions = self._tokens, self._expressions
        is_distinct = bool(tokens.accept("DISTINCT", "REDUCED"))
        query = Query(_EMPTY, distinct=is_distinct)
        if tokens.accept("*"):
            return self._selecting_all(self._body(query))
        selected: list[Term] = []
        computed = []
        expressions.aggregates = query.aggregates
        while not selected or tokens.next.kind == "variable" or tokens.sees("("):
            if not tokens.sees("("):
                selected.append(tokens.variable())
                continue
            expression, name = self._assignment()
            selected.append(name)
            if is_variable(expression) and is_blank(expression):  # just an aggregate
                query.aggregates[name] = query.aggregates.pop(expression)
            else:
                computed.append((name, expression))
        return self._checked(self._body(replace(query, selected=tuple(selected), computed=tuple(computed))))

    def _ask(self) -> Query:
        return self._body(Query(_EMPTY, is_ask=True))

    def _construct(self) -> Query:
        tokens = self._tokens
        self._refuse("FROM")
        is_short = bool(tokens.accept("WHERE"))
        tokens.expect("{")
        template = tuple(self._triples.block())
        tokens.expect("}")
        if any(predicate[0] not in ("IRI", "Variable") for _, predicate, _ in template):
            tokens.reject("a template cannot have a property path")
        terms = (term for triple in template for term in triple if is_variable(term) and not is_blank(term))
        query = Query(Basic.of(template), tuple(dict.fromkeys(terms)), template=template)
        return self._modified(query) if is_short else self._body(query)

    def _describe(self) -> Query:
        tokens, targets = self._tokens, list[Term]()
        is_all = tokens.accept("*")
        while not is_all and (not targets or tokens.next.kind == "variable" or tokens.sees_iri()):
            targets.append(tokens.iri() if tokens.sees_iri() else tokens.variable())
        query = Query(_EMPTY, tuple(filter(is_variable, targets)))
        query = self._body(query) if tokens.sees("WHERE", "{", "FROM") else self._modified(query)
        query = self._selecting_all(query) if is_all else query
        return replace(query, described=tuple(targets) or query.selected)

    def _selecting_all(self, query: Query) -> Query:
        if query.is_grouped:
            self._tokens.reject("* cannot be selected from groups")
        return replace(query, selected=tuple(term for term in in_scope(query.pattern) if not is_blank(term)))

    def _checked(self, query: Query) -> Query:
        visible = {*query.group_by, *query.aggregates} if query.is_grouped else set(in_scope(query.pattern))
        for name, expression in query.computed:
            if name in visible:
                self._tokens.reject(f"?{name[1]} has a value already")
            if query.is_grouped and (loose := mentioned(expression) & set(in_scope(query.pattern)) - visible):
                self._tokens.reject(f"?{min(loose)[1]} is selected, but not grouped by")
            visible.add(name)
        if query.is_grouped and (loose := set(query.selected) - visible):
            self._tokens.reject(f"?{min(loose)[1]} is selected, but not grouped by")
        return query

    def _body(self, query: Query) -> Query:
        self._refuse("FROM")
        self._tokens.accept("WHERE")
        return self._modified(replace(query, pattern=self._group()))

    def _modified(self, query: Query) -> Query:
        tokens, expressions = self._tokens, self._expressions
        expressions.aggregates = None
        if tokens.accept("GROUP"):
            query = self._grouped(query)
        expressions.aggregates = query.aggregates
        if tokens.accept("HAVING"):
            conditions = [expressions.primary()]
            while expressions.sees_constraint():
                conditions.append(expressions.primary())
            query = replace(query, having=_all(conditions))
        if tokens.accept("ORDER"):
            tokens.expect("BY")
            keys: list[tuple[Expression, bool]] = []
            while not keys or tokens.sees("ASC", "DESC") or self._sees_key():
                descends = tokens.accept("ASC", "DESC") == "DESC"
                keys.append((expressions.primary(), descends))
            query = replace(query, order_by=tuple(keys))
        expressions.aggregates = None
        while keyword := tokens.accept("LIMIT", "OFFSET"):
            number = int(tokens.of_kind("integer", "a whole number")[:30])
            query = replace(query, limit=number) if keyword == "LIMIT" else replace(query, offset=number)
        if not tokens.accept("VALUES"):
            return query
        values = self._values()
        if query.is_grouped and not set(values.variables) & set(in_scope(query.pattern)) <= set(query.group_by):
            raise InputError("VALUES after GROUP BY is supported only for the variables that are grouped by")
        return replace(query, pattern=Operation("Join", (query.pattern, values)))

    def _grouped(self, query: Query) -> Query:
        tokens, pattern, keys = self._tokens, query.pattern, list[Term]()
        tokens.expect("BY")
        while not keys or self._sees_key():
            is_bracketed = tokens.accept("(")
            key = self._expressions.expression() if is_bracketed else self._expressions.primary()
            name = (
                tokens.variable()
                if is_bracketed and tokens.accept("AS")
                else key
                if is_variable(key)
                else self._fresh()
            )
            if is_bracketed:
                tokens.expect(")")
            if name != key:
                pattern = Operation("Extend", (pattern,), key, name)
            keys.append(name)
        return replace(query, pattern=pattern, group_by=tuple(keys))

    def _sees_key(self) -> bool:
        return self._tokens.next.kind == "variable" or self._expressions.sees_constraint()

    def _group(self) -> Pattern:
        pattern, condition = self._group_and_filter()
        return pattern if condition is None else Operation("Filter", (pattern,), condition)

    def _group_and_filter(self) -> tuple[Pattern, Expression | None]:
        tokens, expressions = self._tokens, self._expressions
        tokens.expect("{")
        outer, expressions.aggregates = expressions.aggregates, None
        pattern: Pattern = _EMPTY
        conditions: list[Expression] = []
        triples: list[Triple] = []  # a filter does not end a basic pattern
        if tokens.accept("SELECT"):
            pattern = self._select()
        else:
            while True:
                triples += self._triples.block()
                if tokens.accept("FILTER"):
                    conditions.append(
                        expressions.primary() if expressions.sees_constraint() else tokens.fail("a bracket")
                    )
                else:
                    pattern, triples = _join(pattern, Basic.of(triples)), []
                    if tokens.sees("}"):
                        break
                    pattern = self._element(pattern)
                tokens.accept(".")
        tokens.expect("}")
        expressions.aggregates = outer
        return pattern, _all(conditions) if conditions else None

    def _element(self, left: Pattern) -> Pattern:
        """Add one that is neither triples nor a filter to what came before it in its group."""
        tokens = self._tokens
        self._refuse("GRAPH", "SERVICE")
        if tokens.accept("OPTIONAL"):
            right, condition = self._group_and_filter()
            return Operation("LeftJoin", (left, right), condition)
        if tokens.accept("MINUS"):
            return Operation("Minus", (left, self._group()))
        if tokens.accept("VALUES"):
            return _join(left, self._values())
        if tokens.accept("BIND"):
            expression, name = self._assignment()
            if name in in_scope(left):
                tokens.reject(f"?{name[1]} has a value already")
            return Operation("Extend", (left,), expression, name)
        if not tokens.sees("{"):
            tokens.fail("a pattern or }")
        branches = [self._group()]
        while tokens.accept("UNION"):
            branches.append(self._group())
        return _join(left, Operation("Union", tuple(branches)) if len(branches) > 1 else branches[0])

    def _assignment(self) -> tuple[Expression, Term]:
        self._tokens.expect("(")
        expression = self._expressions.expression()
        self._tokens.expect("AS")
        name = self._tokens.variable()
        self._tokens.expect(")")
        return expression, name

    def _values(self) -> Values:
        def cell() -> Term | None:
            return None if tokens.accept("UNDEF") else tokens.constant()

        tokens = self._tokens
        is_bracketed = tokens.accept("(")
        names = [] if is_bracketed else [tokens.variable()]
        while is_bracketed and not tokens.accept(")"):
            names.append(tokens.variable())
        tokens.expect("{")
        rows = []
        while not tokens.accept("}"):
            if is_bracketed:
                tokens.expect("(")
            rows.append(tuple(cell() for _ in names))
            if is_bracketed:
                tokens.expect(")")
        return Values(tuple(names), tuple(rows))

    def _refuse(self, *keywords: str) -> None:
        if self._tokens.sees(*keywords):
            raise InputError(f"{self._tokens.next.text} is not supported in a query, which sees only the ontology")

    def _fresh(self) -> Term:
        return "Variable", f"_:#{next(self._numbers)}"  # no label can have a #


def _all(conditions: list[Expression]) -> Expression:
    return ("&&", *conditions) if len(conditions) > 1 else conditions[0]


def _join(left: Pattern, right: Pattern) -> Pattern:
    """Conjunctions go inside unions, so that a variable shared by both sides can still be existential."""
    if _EMPTY in (left, right):
        return right if left == _EMPTY else left
    lefts, rights = _branches(left), _branches(right)
    if not 0 < len(lefts) * len(rights) <= _MAX_BRANCHES:
        return Operation("Join", (left, right))
    joined = tuple(
        Basic(a.atoms + b.atoms, others=a.others + b.others, order=a.order + b.order) for a in lefts for b in rights
    )
    return joined[0] if len(joined) == 1 else Operation("Union", joined)


def _branches(pattern: Pattern) -> list[Basic]:
    """The basic patterns of a union of them, or else none."""
    if isinstance(pattern, Operation) and pattern.operator == "Union":
        parts = list(map(_branches, pattern.operands))
        return [branch for part in parts for branch in part] if all(parts) else []
    return [pattern] if isinstance(pattern, Basic) else []
