"""SPARQL SELECT and ASK, parsed by rdflib. What is not supported is refused by name."""

import re
from dataclasses import replace
from functools import reduce
from typing import Any, NoReturn

from rdflib import RDF, BNode, Literal, URIRef, Variable
from rdflib.plugins.sparql.algebra import translateQuery
from rdflib.plugins.sparql.parser import parseQuery
from rdflib.plugins.sparql.parserutils import CompValue

from owl_lite_reasoner.adapters.files.document import literal
from owl_lite_reasoner.errors import InputError
from owl_lite_reasoner.model.queries import Atom, Basic, Count, Expression, Operation, Pattern, Query, Values
from owl_lite_reasoner.model.terms import Term

FUNCTIONS = {
    "BOUND", "STR", "LANG", "LANGMATCHES", "DATATYPE", "isIRI", "isURI", "isLITERAL", "isNUMERIC", "isBLANK",
    "STRLEN", "CONTAINS", "STRSTARTS", "STRENDS", "REGEX",
}  # fmt: skip
_KEYWORDS = {
    "Minus": "MINUS", "Extend": "BIND, or an expression in SELECT,", "Graph": "GRAPH", "ServiceGraphPattern": "SERVICE",
    "ToMultiSet": "a subquery", "Function": "a custom function or a cast", "Builtin_NOTEXISTS": "NOT EXISTS",
    "ConstructQuery": "CONSTRUCT", "DescribeQuery": "DESCRIBE", "Aggregate_GroupConcat": "GROUP_CONCAT",
}  # fmt: skip
_MAX_BRANCHES = 256


def read_sparql(text: str) -> Query:
    try:
        parsed = parseQuery(text)
        clauses = parsed[1]
        selects_all = clauses.name == "SelectQuery" and not clauses.projection
        algebra = translateQuery(parsed).algebra
    except Exception as error:  # rdflib raises bare Exceptions, as for an unknown prefix
        raise InputError(f"the query is not valid SPARQL: {error}", line=getattr(error, "lineno", None)) from None
    if algebra.name not in ("SelectQuery", "AskQuery"):
        _refuse(algebra.name)
    for keyword, clause in [("FROM", algebra.datasetClause), ("HAVING", clauses.having)]:
        if clause:
            _refuse(keyword)
    selected = list(algebra.PV) if algebra.name == "SelectQuery" else []
    if selects_all:  # rdflib gives them in no particular order
        selected.sort(key=lambda name: m.start() if (m := re.search(rf"[?$]{re.escape(name)}\b", text)) else 0)
    query = Query(Basic(()), tuple(map(_term, selected)), is_ask=algebra.name == "AskQuery")
    return _modified(query, algebra.p, {}).with_answer_variables()


def _modified(query: Query, node: Any, names: dict[Any, Term]) -> Query:
    """Take in the solution modifiers, from the outside in. `names` are for rdflib's own variables for aggregates."""
    match node.name:
        case "Slice":
            query = replace(query, offset=node.start, limit=node.length)
        case "Distinct" | "Reduced":
            query = replace(query, distinct=True)
        case "OrderBy":
            query = _modified(query, node.p, names)
            order = [(_expression(each.expr, names), each.order == "DESC") for each in node.expr]
            return replace(query, order_by=tuple(order))
        case "Extend" if isinstance(node.expr, Variable) and node.expr.startswith("__agg_"):
            names[node.expr] = _term(node.var)
        case "AggregateJoin":
            if not all(isinstance(key, Variable) for key in node.p.expr or ()):
                _refuse("an expression in GROUP BY")
            keys = tuple(map(_term, node.p.expr or ()))
            counts = {}
            for each in node.A:
                if each.name == "Aggregate_Count" and (each.vars == "*" or isinstance(each.vars, Variable)):
                    counted = None if each.vars == "*" else _term(each.vars)
                    counts[names.setdefault(each.res, _term(each.res))] = Count(counted, bool(each.distinct))
                elif each.name != "Aggregate_Sample" or each.vars not in (node.p.expr or ()):
                    _refuse(
                        "selecting a variable that is not grouped by" if each.name == "Aggregate_Sample" else each.name
                    )
                elif names.setdefault(each.res, _term(each.vars)) != _term(each.vars):
                    _refuse("SAMPLE")
            return replace(query, pattern=_pattern(node.p.p), counts=counts, group_by=keys)
        case name if name != "Project":
            return replace(query, pattern=_pattern(node))
    return _modified(query, node.p, names)


def _pattern(node: Any) -> Pattern:
    match node.name:
        case "BGP":
            return Basic(tuple(_atom(*triple) for triple in node.triples))
        case "Join":
            return _join(_pattern(node.p1), _pattern(node.p2))
        case "Union":
            return Operation("Union", (_pattern(node.p1), _pattern(node.p2)))
        case "LeftJoin":
            condition = None if getattr(node.expr, "name", "") == "TrueFilter" else _expression(node.expr, {})
            return Operation("LeftJoin", (_pattern(node.p1), _pattern(node.p2)), condition)
        case "Filter":
            return Operation("Filter", (_pattern(node.p),), _expression(node.expr, {}))
        case "ToMultiSet" if not node.p or node.p.name == "values":
            rows = node.p.res if node.p else []
            names = list(dict.fromkeys(name for row in rows for name in row))
            cells = (
                tuple(_term(row[name]) if isinstance(row[name], URIRef | Literal) else None for name in names)
                for row in rows
            )
            return Values(tuple(map(_term, names)), tuple(cells))
    return _refuse(node.name)


def _join(left: Pattern, right: Pattern) -> Pattern:
    """Conjunctions go inside unions, so that a variable shared by both sides can still be existential."""
    lefts, rights = _branches(left), _branches(right)
    if not 0 < len(lefts) * len(rights) <= _MAX_BRANCHES:
        return Operation("Join", (left, right))
    joined = tuple(Basic(a.atoms + b.atoms) for a in lefts for b in rights)
    return joined[0] if len(joined) == 1 else Operation("Union", joined)


def _branches(pattern: Pattern) -> list[Basic]:
    """The basic patterns of a union of them, or else none."""
    if isinstance(pattern, Operation) and pattern.operator == "Union":
        parts = list(map(_branches, pattern.operands))
        return [branch for part in parts for branch in part] if all(parts) else []
    return [pattern] if isinstance(pattern, Basic) else []


def _atom(subject: Any, predicate: Any, object_: Any) -> Atom:
    if not isinstance(predicate, URIRef):
        _refuse("a variable as a property" if isinstance(predicate, Variable) else "a property path")
    if predicate != RDF.type:
        return Atom(str(predicate), (_term(subject), _term(object_)))
    if not isinstance(object_, URIRef):
        _refuse("a variable or an expression as a class")
    return Atom(str(object_), (_term(subject),))


def _term(node: Any) -> Term:
    if isinstance(node, Literal):
        return literal(str(node), node.datatype and str(node.datatype), node.language)
    return ("IRI", str(node)) if isinstance(node, URIRef) else ("Variable", "_:" * isinstance(node, BNode) + str(node))


def _expression(node: Any, names: dict[Any, Term]) -> Expression:
    def operand(each: Any) -> Expression:
        return _expression(each, names)

    if not isinstance(node, CompValue):
        return names.get(node) or _term(node)
    fields: dict[str, Any] = dict(node.items())
    match node.name:
        case "ConditionalAndExpression" | "ConditionalOrExpression":
            return "&&" if "And" in node.name else "||", *map(operand, [fields["expr"], *fields["other"]])
        case "RelationalExpression" if fields["op"].endswith("IN"):
            options = [] if fields["other"] == RDF.nil else fields["other"]
            tests = [("=", operand(fields["expr"]), operand(each)) for each in options]
            member = "||", _term(Literal(False)), *tests
            return member if fields["op"] == "IN" else ("!", member)
        case "RelationalExpression":
            return fields["op"], operand(fields["expr"]), operand(fields["other"])
        case "AdditiveExpression" | "MultiplicativeExpression":
            steps = zip(fields["op"], map(operand, fields["other"]), strict=True)
            return reduce(lambda left, step: (step[0], left, step[1]), steps, operand(fields["expr"]))
        case "UnaryNot":
            return "!", operand(fields["expr"])
        case "UnaryMinus" | "UnaryPlus":
            return "-" if "Minus" in node.name else "+", _term(Literal(0)), operand(fields["expr"])
        case name if name.removeprefix("Builtin_") in FUNCTIONS:
            arguments = [value for key, value in fields.items() if key != "_vars"]
            return name.removeprefix("Builtin_").upper().replace("URI", "IRI"), *map(operand, arguments)
    return _refuse(node.name)


def _refuse(name: str) -> NoReturn:
    feature = _KEYWORDS.get(name) or (name.partition("_")[2].upper() if "_" in name else name)
    raise InputError(f"{feature} is not supported in a query")
