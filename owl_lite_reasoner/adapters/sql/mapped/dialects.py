"""The few pieces of SQL that differ between engines, and the types of columns."""

import re
from typing import NamedTuple

from sqlglot import exp

from owl_lite_reasoner.errors import InputError

# By the first pattern that matches a SQL type's name. Each but "other" is an XSD datatype.
_TYPES = {
    "other": r".*[\[<]|_|interval|.*range", "integer": r"u?(tiny|small|medium|big|huge)?int", "decimal": r"numeric|decimal",
    "double": r"real|float|double", "boolean": r"bool",
    "dateTimeStamp": r"timestamptz|timestamp.* with time zone", "dateTime": r"timestamp|datetime", "date": r"date",
    "time": r"time", "hexBinary": r"bytea|blob|(var)?binary", "string": r"\w*char|text|string|clob",
}  # fmt: skip
# The narrowest of each, so that a NULL of this type changes no other value in a UNION.
_NULL_TYPES = {"integer": "SMALLINT", "decimal": "NUMERIC", "double": "REAL", "dateTime": "TIMESTAMP",
               "dateTimeStamp": "TIMESTAMPTZ", "hexBinary": "BYTEA", "string": "TEXT"}  # fmt: skip
_CASTS = {"string": "TEXT", "decimal": "DECIMAL(38, 12)", "double": "DOUBLE", "dateTime": "TIMESTAMPTZ", "date": "DATE"}
_MOST_ARGUMENTS = 100  # of a function in SQLite
_ESCAPED = "% !\"#$&'()*+,/:;<=>?@[\\]^`{|}\t\n\r"


def type_of(sql_type: str) -> str:
    return next((name for name, pattern in _TYPES.items() if re.match(pattern, sql_type.lower())), "other")


class Column(NamedTuple):
    sql: str
    type: str = "string"


class Dialect(NamedTuple):
    name: str  # as sqlglot has it
    calls_back: bool = False  # whether the statement can use Python's decimals

    def identifier(self, name: str) -> str:
        return exp.to_identifier(name, quoted=True).sql(self.name)

    def string(self, text: str) -> str:
        if re.search("[\0\ud800-\udfff]", text):
            raise InputError(f"{text!r} holds a character that no IRI or literal can")
        return exp.Literal.string(text).sql(self.name)

    def null(self, type_: str) -> str:
        return f"CAST(NULL AS {_NULL_TYPES.get(type_, type_)})" if self.name == "postgres" else "NULL"

    def call(self, function: type[exp.Func], **arguments: str) -> str:
        return function(**{name: exp.Var(this=sql) for name, sql in arguments.items()}).sql(self.name)

    def cast(self, sql: str, type_: str) -> str:
        if self.name == "sqlite" and type_ in ("date", "dateTime"):
            return f"julianday({sql})"
        name = "NUMERIC" if type_ == "decimal" and self.name in ("postgres", "sqlite") else _CASTS[type_]
        return f"CAST({sql} AS {name if name == 'NUMERIC' else exp.DataType.build(name).sql(self.name)})"

    def ordered(self, text: str) -> str:
        """By code point, whatever the database's locale."""
        return f'({text}) COLLATE "C"' if self.name == "postgres" else text

    def lexical(self, column: Column) -> str:
        match column.type:
            case "string":
                return column.sql
            case "boolean":
                return f"CASE WHEN {column.sql} THEN 'true' WHEN NOT {column.sql} THEN 'false' END"
            case "dateTime":
                return f"REPLACE({self.cast(column.sql, 'string')}, ' ', 'T')"
            case "dateTimeStamp":  # an offset of whole hours comes without its minutes
                text = self.lexical(column._replace(type="dateTime"))
                return (
                    f"({text} || CASE WHEN SUBSTR({text}, LENGTH({text}) - 2, 1) IN ('+', '-') THEN ':00' ELSE '' END)"
                )
            case "decimal":
                text = trimmed = self.cast(column.sql, "string")
                for char in ("'0'", "'.'"):
                    trimmed = (
                        f"TRIM(TRAILING {char} FROM {trimmed})" if self.name == "spark" else f"RTRIM({trimmed}, {char})"
                    )
                cases = f"WHEN {text} LIKE '%.%' AND {text} NOT LIKE '%e%' THEN {trimmed}"
                if self.name == "sqlite":  # which gives small and large numbers an exponent
                    places = f"max(1, 14 - substr({text}, instr({text}, 'e') + 1))"
                    plain = f"RTRIM(RTRIM(printf('%.*f', {places}, {column.sql}), '0'), '.')"
                    cases += f" WHEN typeof({column.sql}) = 'real' AND {text} LIKE '%e%' THEN {plain}"
                return f"CASE {cases} ELSE {text} END"
            case "hexBinary":
                return f"UPPER(ENCODE({column.sql}, 'hex'))" if self.name == "postgres" else f"HEX({column.sql})"
        return self.cast(column.sql, "string")

    def iri_safe(self, column: Column) -> str:
        """Percent-encoded, as R2RML puts a value into an IRI template."""
        text = encoded = self.lexical(column)
        if column.type == "integer":
            return text
        if self.name == "sqlite":  # whose parser cannot nest the calls below
            char = f"substr({text}, i, 1)"
            step = f"CASE WHEN instr({self.string(_ESCAPED)}, {char}) THEN '%' || hex({char}) ELSE {char} END"
            loop = f"SELECT 1, '' UNION ALL SELECT i + 1, s || {step} FROM e WHERE i <= length({text})"
            encoded = f"(WITH RECURSIVE e(i, s) AS ({loop}) SELECT s FROM e ORDER BY i DESC LIMIT 1)"
            return f"CASE WHEN {text} GLOB '*[^A-Za-z0-9._~-]*' THEN {encoded} ELSE {text} END"
        for char in _ESCAPED:
            encoded = f"REPLACE({encoded}, {self.string(char)}, '%{ord(char):02X}')"
        is_unsafe = self.call(exp.RegexpLike, this=f"({text})", expression="'[^A-Za-z0-9._~-]'")
        return f"CASE WHEN {is_unsafe} THEN {encoded} ELSE {text} END"


def coalesce(expressions: list[str], otherwise: str = "NULL") -> str:
    if len(expressions) > _MOST_ARGUMENTS:
        starts = range(0, len(expressions), _MOST_ARGUMENTS)
        return coalesce([coalesce(expressions[at : at + _MOST_ARGUMENTS]) for at in starts])
    return (
        f"COALESCE({', '.join(expressions)})" if len(expressions) > 1 else expressions[0] if expressions else otherwise
    )
