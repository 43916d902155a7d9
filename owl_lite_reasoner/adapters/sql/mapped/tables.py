"""R2RML's logical tables. A query that only selects from one table is taken apart, so that its keys can be used."""

from dataclasses import dataclass, replace

import sqlglot
from sqlglot import exp

from owl_lite_reasoner.adapters.sql.mapped.dialects import Column, type_of
from owl_lite_reasoner.adapters.sql.mapped.engines import Engine
from owl_lite_reasoner.errors import InputError

ROW = "\0"  # stands for the alias in a column's SQL
# What a condition may consist of, and mean the same once sqlglot has written it out again.
_PLAIN = (
    exp.Where, exp.And, exp.Or, exp.Not, exp.Paren, exp.EQ, exp.NEQ, exp.LT, exp.LTE, exp.GT, exp.GTE, exp.Is, exp.In,
    exp.Between, exp.Like, exp.Column, exp.Identifier, exp.Literal, exp.Neg, exp.Null, exp.Boolean,
)  # fmt: skip


@dataclass(frozen=True)
class Table:
    relation: str
    columns: dict[str, Column]
    keys: list[frozenset[str]]
    conditions: tuple[str, ...] = ()

    def column(self, name: str) -> Column:
        return self.columns[self.resolve(name)]

    def resolve(self, name: str) -> str:
        """A name without quotes may differ in case."""
        is_quoted = len(name) > 1 and name[0] == name[-1] and name[0] in '"`'
        exact = name[1:-1].replace(name[0] * 2, name[0]) if is_quoted else name
        found = (
            [exact]
            if exact in self.columns
            else [n for n in self.columns if not is_quoted and n.lower() == name.lower()]
        )
        if len(found) != 1:
            raise InputError(f"its table has no column {name}, only {', '.join(self.columns)}")
        return found[0]


class Tables:
    def __init__(self, engine: Engine) -> None:
        self._engine, self._dialect = engine, engine.dialect
        # Spark is the one engine that does not read the standard's "identifiers".
        self._reads = ["postgres", "spark"] if engine.dialect.name == "spark" else [engine.dialect.name]
        self._known: dict[str, Table] = {}

    def named(self, name: str) -> Table:
        select = self._parse(f"SELECT * FROM {name}")
        table = select.find(exp.Table) if select else None
        if table is None or select != exp.select("*").from_(table.copy()) or table.alias:
            raise InputError(f"{name} is not the name of a table")
        return self._base(table)

    def queried(self, query: str) -> Table:
        query = query.strip().rstrip(";")
        select = self._parse(query)
        if select is not None and not isinstance(select, exp.Query):
            raise InputError("rr:sqlQuery must be one SELECT")
        names = [each for each in select.named_selects if each not in ("", "*")] if select else []
        if len(set(names)) < len(names):
            raise InputError("its query has two columns of one name")
        if isinstance(select, exp.Select) and (table := self._flattened(select)):
            return table
        text = select.sql("spark") if select and self._dialect.name == "spark" else query
        return self._described(f"({text}\n)", [])

    def _flattened(self, select: exp.Select) -> Table | None:
        source, where = select.find(exp.Table), select.args.get("where")
        clauses = {name.rstrip("_") for name, value in select.args.items() if value}
        is_plain = all(isinstance(each.unalias(), exp.Star | exp.Column) for each in select.selects)
        is_plain = is_plain and not any(any(star.args.values()) for star in select.find_all(exp.Star))
        if not is_plain or clauses - {"expressions", "from", "where"} or len(list(select.find_all(exp.Select))) > 1:
            return None
        if source is None or not isinstance(source.this, exp.Identifier) or source.alias_column_names:
            return None
        if {name for name, value in source.args.items() if value} - {"this", "db", "catalog", "alias"}:
            return None
        if any(each.db or each.table not in ("", source.alias_or_name) for each in select.find_all(exp.Column)):
            return None
        if where and not all(isinstance(each, _PLAIN) for each in where.walk()):
            return None
        base = self._base(source)

        def name(node: exp.Expr) -> str:
            return base.resolve(node.this.sql() if node.this.quoted else node.name)

        def qualified(node: exp.Expr) -> exp.Expr:
            return (
                exp.Var(this=f"{ROW}.{self._dialect.identifier(name(node))}") if isinstance(node, exp.Column) else node
            )

        try:
            columns: dict[str, Column] = {}
            for each in select.selects:
                columns |= base.columns if each.is_star else {each.alias_or_name: base.columns[name(each.unalias())]}
            test = where and where.this.transform(qualified)
        except InputError:
            return None  # the database knows better what the name means
        return replace(base, columns=columns, conditions=(f"({test.sql(self._dialect.name)})",) if test else ())

    def _base(self, table: exp.Table) -> Table:
        return self._described(
            ".".join(part.sql(self._dialect.name) for part in table.parts), [p.name for p in table.parts]
        )

    def _described(self, relation: str, name: list[str]) -> Table:
        if relation not in self._known:
            columns = {}
            for column, sql_type in self._engine.columns(relation, name):
                sql, type_ = f"{ROW}.{self._dialect.identifier(column)}", type_of(sql_type)
                if type_ == "boolean" and self._dialect.name == "sqlite":  # whose columns take any value
                    sql = f"CASE {sql} WHEN 'true' THEN 1 WHEN 'false' THEN 0 ELSE {sql} END"
                columns[column] = Column(self._dialect.cast(sql, "string")) if type_ == "other" else Column(sql, type_)
            keys = self._engine.keys(relation, name) if name else []
            self._known[relation] = Table(relation, columns, [frozenset(columns[n].sql for n in key) for key in keys])
        return self._known[relation]

    def _parse(self, text: str) -> exp.Expr | None:
        """None for what sqlglot cannot read, which the database may still understand."""
        for dialect in self._reads:
            try:
                return sqlglot.parse_one(text, read=dialect)
            except sqlglot.errors.SqlglotError:
                continue
        return None
