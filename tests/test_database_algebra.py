"""SPARQL's algebra as SQL on each engine, against Oxigraph on the same triples in a file."""

import random
from decimal import Decimal

import pytest
from support import EX, TURTLE, ontology
from test_databases import NUMBERS, PREFIXES, mapping

from owl_lite_reasoner import InputError, Reasoner

COLUMNS = {  # the SQL type, the Turtle of a value, and the values
    "i": ("INTEGER", "{}", [-3, 0, 2, 2, 7, 2000000000]),
    "d": ("DECIMAL(8, 2)", "{}", ["0.1", "0.2", "0.3", "100.1", "-2.25"]),
    "f": ("DOUBLE PRECISION", "{}e0", ["0.5", "-1.75", "8.5"]),
    "s": ("TEXT", "{}", ["'a'", "'B'", "'é b'", "''"]),
    "b": ("BOOLEAN", "{}", ["true", "false"]),
    "t": ("DATE", "{}^^xsd:date", ["'2020-01-02'", "'1999-12-31'"]),
    "k": ("INTEGER", "<urn:r:{}>", [0, 1, 1, 2, 10]),
}


@pytest.fixture(scope="module")
def reasoners(server, tmp_path_factory):
    folder, choose, table = tmp_path_factory.mktemp("algebra"), random.Random(1).choice, f"cells{next(NUMBERS)}"
    rows = [{name: choose([*values, None]) for name, (*_, values) in COLUMNS.items()} for _ in range(11)]
    cells = (
        ", ".join("NULL" if v is None else "DATE " * (name == "t") + str(v) for name, v in row.items()) for row in rows
    )
    server.run(
        f"CREATE TABLE {table} (id INTEGER PRIMARY KEY, {', '.join(f'{n} {c[0]}' for n, c in COLUMNS.items())});"
        f"INSERT INTO {table} VALUES {', '.join(f'({at}, {each})' for at, each in enumerate(cells))}"
    )
    pairs = [(f":{name}", "rr:template 'urn:r:{k}'" if name == "k" else f"rr:column '{name}'") for name in COLUMNS]
    path = mapping(folder, (table, "rr:template 'urn:r:{id}'; rr:class :A", *pairs))
    schema = TURTLE + ":A a owl:Class . :k a owl:ObjectProperty ."
    schema += "".join(f":{name} a owl:DatatypeProperty ." for name in COLUMNS if name != "k")
    triples = "".join(
        f"<urn:r:{at}> a :A {''.join(f'; :{n} {COLUMNS[n][1].format(v)}' for n, v in row.items() if v is not None)} .\n"
        for at, row in enumerate(rows)
    )
    (folder / "schema.ttl").write_text(schema, encoding="utf-8")
    (folder / "whole.ttl").write_text(schema + triples, encoding="utf-8")
    return Reasoner(folder / "schema.ttl", mapping=path, database=server.connection), Reasoner(folder / "whole.ttl")


def answer(reasoner, query):
    """Numbers to 10 digits, as SPARQL leaves open how many a quotient has."""

    def cell(term):
        value = term.toPython() if getattr(term, "datatype", None) else term
        shown = f"{float(value) + 0:.10g}" if isinstance(value, Decimal | float) else str(value)
        return shown, str(getattr(term, "datatype", None) or "").replace("http://www.w3.org/2001/XMLSchema#string", "")

    return sorted(tuple(map(cell, row)) for row in reasoner.query(PREFIXES + query))


def random_query(seed):
    choose = random.Random(seed).choice

    def number(depth=2):
        if not depth:
            return choose(["?v", "?v", "?w", "?w", "2", "0.1", "0"])
        a, b = number(depth - 1), number(0)
        return choose(
            [a, f"({a} {choose('+-*')} {b})", f"({a} / 4)", f"COALESCE({a}, {b})", f"IF({test(0)}, {a}, {b})"]
        )

    def test(depth=1):
        if not depth:
            return choose(["BOUND(?w)", "?v > 1", "?w <= ?v", "ISNUMERIC(?w)", "?v IN (2, 0.3)"])
        inner = choose(["?x :k ?z", "?z :k ?x", "?z :i ?u FILTER(?u > ?v)", "?y :d ?u", "?z :d ?w", "?x :k ?z FILTER NOT EXISTS { ?z :b true }"])  # fmt: skip
        exists = f"{choose(['', 'NOT '])}EXISTS {{ {inner} }}"
        return choose([exists, exists, f"({exists} || {test(0)})", f"{number(1)} < 1", f"!({test(0)})"])

    def values(name):
        a, b = (f"?x :{each} {name}" for each in choose(["id", "if", "df", "di"]))
        return choose([a, a, f"{{ {a} }} UNION {{ {b} }}"])

    optional = choose([values("?w"), values("?w"), "?x :s ?w", "?x :i ?w FILTER NOT EXISTS { ?x :b false }"])
    pattern = f"{values('?v')} OPTIONAL {{ {optional} }} OPTIONAL {{ ?x :k ?y }} "
    minus = choose(["?x :b true", "?y :b false", "?z :i 2", "?z :k ?y OPTIONAL { ?z :d ?w }"])
    pattern += choose(["", f"MINUS {{ {minus} }}", f"FILTER({test()})", f"FILTER({test()})"])
    if choose([0, 1]):
        return f"SELECT ?x ?e ({choose([number(), test(), '?e + 1'])} AS ?r) {{ {pattern} BIND({choose([number(), test()])} AS ?e) }}"
    key, distinct, of = choose(["", "?y", "?x"]), choose(["", "DISTINCT "]), choose("stbkid")
    pattern += f" OPTIONAL {{ ?x :{of} ?o }}"
    results = [
        f"{choose(['SUM', 'AVG'])}({distinct}{number(1)})",
        f"{choose(['MIN', 'MAX'])}(?{choose('vo')})",
    ]
    having = choose(["", "", "HAVING(COUNT(*) > 1)", "HAVING(SUM(?v) > 0.3)"])
    return f"SELECT {key} ({results[0]} AS ?a) ({results[1]} AS ?m) {{ {pattern} }} {key and 'GROUP BY'} {key} {having}"


def test_random_queries_agree_with_oxigraph(server, reasoners):
    for query in map(random_query, range(4 if server.name == "spark" else 40)):
        assert answer(reasoners[0], query) == answer(reasoners[1], query), query


@pytest.mark.parametrize(
    "query",
    [
        "SELECT (SUM(?v) AS ?a) (AVG(?v) AS ?b) (MIN(?v) AS ?c) (MAX(?no) AS ?d) { ?x :d ?v FILTER(?v > 999) }",
        "SELECT (MIN(?no) AS ?a) { ?x :d ?v }",
        "SELECT ?x (SUM(?v) AS ?a) { ?x :d ?v FILTER(?v > 999) } GROUP BY ?x",
        "SELECT (MIN(?s) AS ?a) (MAX(?t) AS ?c) (MIN(?b) AS ?d) (MAX(?x) AS ?e) (SUM(?s) AS ?f) { ?x :s ?s; :t ?t; :b ?b }",
        "SELECT ?x (?v + 0.2 = 0.3 AS ?a) (?v - 100 = 0.1 AS ?b) (?v / 0 AS ?c) (7 / 2 AS ?d) { ?x :d ?v }",
        "SELECT (?v * 0.001 * 0.001 AS ?a) (STR(?v * 0.001 * 0.001) AS ?b) (STR(?v / 4) AS ?c) { ?x :d ?v }",
        "SELECT ?g (SUM(?v) / COUNT(*) AS ?a) { ?x :i ?v } GROUP BY (?v > 0 AS ?g) HAVING(MAX(?v) > 0)",
        "SELECT ?c ?n (STR(?x) AS ?a) (DATATYPE(?n) AS ?b) { ?x :s ?s BIND(<urn:r:1> AS ?c) BIND(STRLEN(?s) AS ?n) ?c a :A }",
        "SELECT ?x ?y { ?x :f ?v . ?y :i ?w FILTER(?v / ?w > 1) }",
        "SELECT ?x (EXISTS { ?x :k ?z } AS ?a) { ?x a :A MINUS { ?x :b true } FILTER NOT EXISTS { ?x :i ?u FILTER(?u > 2) } }",
    ],
)  # fmt: skip
def test_empty_groups_errors_and_types_agree_with_oxigraph(reasoners, query):
    assert answer(reasoners[0], query) == answer(reasoners[1], query)


LARGE = {
    "unions": lambda n: " UNION ".join(f"{{ ?x :i ?v FILTER(?v = {at}) }}" for at in range(n)),
    "optionals": lambda n: "?x :i ?v " + " ".join(f"OPTIONAL {{ ?x :s ?s{at} FILTER(?v > {at}) }}" for at in range(n)),
    "fallbacks": lambda n: "?x a :A " + " ".join(f"OPTIONAL {{ ?x :i ?v FILTER(?v = {at}) }}" for at in range(n)),
    "binds": lambda n: "?x :i ?v0 " + " ".join(f"BIND(?v{at} + 1 AS ?v{at + 1})" for at in range(n)) + f" BIND(?v{n} AS ?v)",
    "list": lambda n: f"?x :i ?v FILTER(?v IN ({', '.join(map(str, range(n)))}))",
    "chain": lambda n: "?x :k ?y0 . " + " ".join(f"?y{at} :k ?y{at + 1} ." for at in range(n)),
}  # fmt: skip


@pytest.mark.parametrize(
    ("kind", "size"),
    [("unions", 11), ("unions", 520), ("optionals", 13), ("optionals", 70), ("fallbacks", 13), ("binds", 20), ("list", 1500), ("chain", 70)],
)  # fmt: skip
def test_a_large_query_stays_within_the_engines_limits(server, reasoners, kind, size):
    if server.name != "sqlite" and (size > 20 or server.name == "spark"):
        pytest.skip("slow to plan, and SQLite has the tightest limits")
    query = f"SELECT ?x ?v {{ {LARGE[kind](size)} }}"
    assert answer(reasoners[0], query) == answer(reasoners[1], query) != []


@pytest.mark.parametrize("server", ["sqlite"], indirect=True)
def test_a_class_may_have_thousands_of_subclasses(server, tmp_path):
    server.run("CREATE TABLE kinds (id INT, kind INT); INSERT INTO kinds VALUES (1, 0), (2, 1999), (3, 2000)")
    path = mapping(tmp_path, ("kinds", "rr:template 'urn:{id}'", ("rdf:type", f"rr:template '{EX}C{{kind}}'")))
    axioms = ontology([f"SubClassOf(:C{at} :A)" for at in range(2000)])
    rows = Reasoner(axioms, mapping=path, database=server.connection).query("q(x) :- A(x)")
    assert sorted(rows) == [("urn:1",), ("urn:2",)]


@pytest.mark.parametrize("server", ["sqlite"], indirect=True)
@pytest.mark.parametrize(
    ("query", "name"),
    [
        ("SELECT (SAMPLE(?v) AS ?a) { ?x :i ?v }", "SAMPLE"),
        ("SELECT (UCASE(?v) AS ?a) { ?x :s ?v }", "UCASE"),
        ("SELECT (1 / ?v AS ?a) { ?x :f ?v }", "may be zero"),
        ("SELECT (?v * '0.1'^^xsd:float AS ?a) { ?x :i ?v }", "xsd:float"),
        ("SELECT (MIN(?v) AS ?a) { { ?x :s ?v } UNION { ?x :i ?v } }", "MIN of values"),
        ("SELECT ?x { ?x :i ?v FILTER EXISTS { ?y a :A OPTIONAL { ?y :i ?v } } }", "outside EXISTS"),
        ("SELECT ?x { ?x :i ?v OPTIONAL { ?x :k ?y FILTER EXISTS { ?y :i ?v } } }", "outside the OPTIONAL"),
        ("SELECT ?x { ?x :i ?v FILTER EXISTS { ?x :k ?y FILTER EXISTS { ?y :i ?v } } }", "outside both"),
        ("SELECT (?v * ?v * ?v AS ?a) { ?x :i ?v }", "too large"),
    ],
)
def test_what_sql_cannot_do_exactly_is_refused(reasoners, query, name):
    with pytest.raises(InputError, match=name):
        answer(reasoners[0], query)
