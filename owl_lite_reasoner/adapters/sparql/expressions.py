"""The expressions of SPARQL."""

from collections.abc import Callable

from owl_lite_reasoner.adapters.sparql.tokens import NUMBERS, Tokens
from owl_lite_reasoner.model.queries import Aggregate, Expression, Pattern
from owl_lite_reasoner.model.terms import Term
from owl_lite_reasoner.model.vocabulary import XSD

_ANY = 10**9
# The fewest and the most arguments of each function.
_FUNCTIONS = {
    name: arity
    for arity, names in {
        (0, 0): "RAND NOW UUID STRUUID",
        (0, 1): "BNODE",
        (1, 1): "STR LANG DATATYPE BOUND IRI URI ABS CEIL FLOOR ROUND STRLEN UCASE LCASE ENCODE_FOR_URI YEAR MONTH DAY"
        " HOURS MINUTES SECONDS TIMEZONE TZ MD5 SHA1 SHA256 SHA384 SHA512 ISIRI ISURI ISBLANK ISLITERAL ISNUMERIC",
        (2, 2): "LANGMATCHES CONTAINS STRSTARTS STRENDS STRBEFORE STRAFTER STRLANG STRDT SAMETERM",
        (2, 3): "SUBSTR REGEX",
        (3, 3): "IF",
        (3, 4): "REPLACE",
        (0, _ANY): "CONCAT COALESCE",
    }.items()
    for name in names.split()
}
_SYNONYMS = {"IRI": "URI", "ISURI": "ISIRI"}  # "IRI" is a kind of term
_AGGREGATES = ("COUNT", "SUM", "MIN", "MAX", "AVG", "SAMPLE", "GROUP_CONCAT")
_FALSE, _ZERO = ("Literal", "false", XSD + "boolean", ""), ("Literal", "0", XSD + "integer", "")


class Expressions:
    def __init__(self, tokens: Tokens, group: Callable[[], Pattern], fresh: Callable[[], Term]) -> None:
        self._tokens, self._group, self._fresh = tokens, group, fresh
        self.aggregates: dict[Term, Aggregate] | None = None  # each becomes a variable; None where they cannot stand

    def expression(self) -> Expression:
        return self._junction("||", lambda: self._junction("&&", self._comparison))

    def sees_constraint(self) -> bool:
        return self._tokens.sees("(", "NOT", "EXISTS", *_FUNCTIONS, *_AGGREGATES) or self._tokens.sees_iri()

    def primary(self) -> Expression:
        tokens = self._tokens
        if tokens.accept("("):
            inner = self.expression()
            tokens.expect(")")
            return inner
        if tokens.next.kind == "variable":
            return tokens.variable()
        if tokens.accept("NOT"):
            tokens.expect("EXISTS")
            return "!", ("EXISTS", self._group())
        if tokens.accept("EXISTS"):
            return "EXISTS", self._group()
        if name := tokens.accept(*_AGGREGATES):
            return self._aggregate(name)
        if name := tokens.accept(*_FUNCTIONS):
            arguments, (fewest, most) = self._arguments(), _FUNCTIONS[name]
            if not fewest <= len(arguments) <= most or (name == "BOUND" and arguments[0][0] != "Variable"):
                tokens.reject(f"{name} cannot take these arguments")
            return _SYNONYMS.get(name, name), *arguments
        constant = tokens.constant()
        return ("CALL", constant, *self._arguments()) if constant[0] == "IRI" and tokens.sees("(") else constant

    def _junction(self, operator: str, operand: Callable[[], Expression]) -> Expression:
        operands = [operand()]
        while self._tokens.accept(operator):
            operands.append(operand())
        return (operator, *operands) if len(operands) > 1 else operands[0]

    def _comparison(self) -> Expression:
        tokens, left = self._tokens, self._sum()
        if operator := tokens.accept("=", "!=", "<", ">", "<=", ">="):
            return operator, left, self._sum()
        if not tokens.sees("IN", "NOT"):
            return left
        is_negated = tokens.accept("NOT")
        tokens.expect("IN")
        member = "||", _FALSE, *(("=", left, each) for each in self._arguments())
        return ("!", member) if is_negated else member

    def _sum(self) -> Expression:
        left = self._product()
        while operator := self._tokens.accept("+", "-"):
            left = operator, left, self._product()
        return left

    def _product(self) -> Expression:
        left = self._unary()
        while operator := self._tokens.accept("*", "/"):
            left = operator, left, self._unary()
        return left

    def _unary(self) -> Expression:
        tokens = self._tokens
        if tokens.accept("!"):
            return "!", self._unary()
        if sign := tokens.accept("+", "-"):
            return tokens.number(sign) if tokens.next.kind in NUMBERS else (sign, _ZERO, self._unary())
        return self.primary()

    def _arguments(self) -> list[Expression]:
        self._tokens.expect("(")
        arguments = [] if self._tokens.sees(")") else [self.expression()]
        while self._tokens.expect(",", ")") == ",":
            arguments.append(self.expression())
        return arguments

    def _aggregate(self, function: str) -> Term:
        tokens, aggregates = self._tokens, self.aggregates
        if aggregates is None:
            tokens.reject(f"{function} cannot stand here")
        tokens.expect("(")
        is_distinct, self.aggregates = bool(tokens.accept("DISTINCT")), None
        argument = None if function == "COUNT" and tokens.accept("*") else self.expression()
        self.aggregates, separator = aggregates, " "
        if function == "GROUP_CONCAT" and tokens.accept(";"):
            tokens.expect("SEPARATOR")
            tokens.expect("=")
            separator = tokens.string()
        tokens.expect(")")
        aggregates[name := self._fresh()] = Aggregate(function, argument, is_distinct, separator)
        return name
