"""Queries through an R2RML mapping, against the same triples in a file and against the chase."""

import itertools
import random
import sqlite3
from collections import Counter

import naive_ql
import pytest
from support import EX, ONTOLOGIES, TURTLE, ontology, run

from owl_lite_reasoner import IncompleteWarning, InconsistentOntologyError, InputError, Reasoner

LIBRARY = ONTOLOGIES / "library"
PREFIXES = f"PREFIX : <{EX}> PREFIX xsd: <http://www.w3.org/2001/XMLSchema#> "
NUMBERS = itertools.count()


def mapping(folder, *maps):
    """Each map is a table or a query, a subject map, and pairs of a predicate and an object map."""
    lines = [TURTLE, "@prefix rr: <http://www.w3.org/ns/r2rml#> ."]
    for at, (source, subject, *pairs) in enumerate(maps):
        kind = "sqlQuery" if source.startswith("SELECT") else "tableName"
        lines.append(f":map{at} rr:logicalTable [ rr:{kind} '''{source} ''' ] ; rr:subjectMap [ {subject} ]")
        lines += [f"; rr:predicateObjectMap [ rr:predicate {p} ; rr:objectMap [ {o} ] ]" for p, o in pairs] + ["."]
    (path := folder / "mapping.ttl").write_text("\n".join(lines), encoding="utf-8")
    return path


def test_random_knowledge_bases_agree_with_the_chase(server, tmp_path):
    for seed in range(3 if server.name == "spark" else 60):
        case, choose, maps = naive_ql.Case(seed, rich=True), random.Random(seed).choice, []
        # The same IRI is made in several ways, so that the shapes have to be reconciled.
        spellings = [f"rr:template '{EX}{{%s}}'"] * 3 + [
            "rr:column '%s_iri'",
            f"rr:template '{EX[:-1]}{{empty}}#{{%s}}'",
        ]
        for predicate, group in itertools.groupby(sorted(case.data), key=lambda fact: fact[0]):
            facts, table = list(group), f"facts{next(NUMBERS)}"
            rows = ", ".join(f"('{f[1]}', '{f[-1]}', '{EX}{f[1]}', '{EX}{f[-1]}', '')" for f in facts)
            key = ", PRIMARY KEY (s)" * (len({f[1] for f in facts}) == len(facts))
            server.run(
                f"CREATE TABLE {table} (s TEXT, o TEXT, s_iri TEXT, o_iri TEXT, empty TEXT{key}); INSERT INTO {table} VALUES {rows}"
            )
            pair = (
                ("rdf:type", f"rr:constant :{predicate}")
                if len(facts[0]) == 2
                else (f":{predicate}", choose(spellings) % "o" + "; rr:termType rr:IRI")
            )
            maps.append((table, choose(spellings) % "s", pair))
        if not maps:
            continue
        axioms = [
            each
            for each in case.axioms()
            if not each.startswith(("Type(", "Edge(")) or "Some" in each or choose([0, 0, 1])
        ]
        reasoner = Reasoner(ontology(axioms), mapping=mapping(tmp_path, *maps), database=server.connection)
        facts = naive_ql.chase(case)
        assert reasoner.is_consistent() == (facts is not None), seed
        if facts is not None:
            result = reasoner.query(case.query())
            found = (
                [()] * result
                if isinstance(result, bool)
                else [tuple(c.removeprefix(EX) for c in row) for row in result]
            )
            assert sorted(found) == sorted(naive_ql.answers(case.head, case.body, facts)), seed


STAFF = """CREATE TABLE staff (id INTEGER PRIMARY KEY, "na'me %é" TEXT, pay DECIMAL(8, 2), boss INTEGER, is_new BOOLEAN, since DATE);
INSERT INTO staff VALUES (1, 'O''Neil 100%', 10.5, NULL, FALSE, DATE '2020-01-02'), (2, 'Zoë/x', 20, 1, TRUE, DATE '2024-05-06'),
(3, NULL, 20, 1, NULL, NULL);
CREATE TABLE guest (name TEXT, host TEXT); INSERT INTO guest VALUES ('a b', '2'), ('a b', '2'), ('Zoë/x', NULL)"""
TRIPLES = """<urn:s:1> a :Staff ; :name "O'Neil 100%" ; :pay 10.5 ; :new false ; :since "2020-01-02"^^xsd:date .
<urn:s:2> a :Staff ; :name "Zoë/x" ; :pay "20"^^xsd:decimal ; :knows <urn:s:1> ; :new true ; :since "2024-05-06"^^xsd:date .
<urn:s:3> a :Staff ; :pay "20"^^xsd:decimal ; :knows <urn:s:1> .
<urn:g:a%20b> a :Guest ; :name "a b"@en ; :knows <urn:s:2> . <urn:g:Zoë%2Fx> a :Guest ; :name "Zoë/x"@en ."""
SCHEMA = """:Staff rdfs:subClassOf :Person . :Guest rdfs:subClassOf :Person ; owl:disjointWith :Staff . :outsider a :Person .
:knows a owl:ObjectProperty . :name a owl:DatatypeProperty . :pay a owl:DatatypeProperty .
:new a owl:DatatypeProperty . :since a owl:DatatypeProperty ."""
QUERIES = [
    "SELECT ?x ?n { ?x a :Person ; :name ?n }",
    "SELECT ?x ?n ?y { ?x a :Person OPTIONAL { ?x :name ?n } OPTIONAL { ?x :knows ?y } }",
    "SELECT ?x { ?x a :Person OPTIONAL { ?x :name ?n } FILTER(!BOUND(?n)) }",
    "SELECT ?x ?v { ?x a :Person OPTIONAL { ?x :name ?v } OPTIONAL { ?x :knows ?v } }",
    """SELECT ?x { ?x :name "O'Neil 100%" }""",
    """SELECT ?x { ?x :name "') OR 1=1 --\\\\" }""",
    "SELECT ?y { <urn:g:a%20b> :knows ?y }",
    "SELECT ?n { <urn:s:01> :name ?n }",
    "SELECT ?x { ?x :pay 20.0 ; :new true }",
    "SELECT ?x ?d ?b { ?x :since ?d ; :new ?b FILTER(?d > '2021-01-01'^^xsd:date || !?b) }",
    "SELECT ?x { ?x :pay ?p FILTER(?p * 2 / 4 > 6) }",
    "SELECT ?x { ?x :name ?n FILTER(CONTAINS(?n, '%') || LANGMATCHES(LANG(?n), 'en') && STRENDS(?n, 'b')) }",
    "SELECT ?x { ?x :name ?n FILTER(REGEX(?n, '^zo', 'i') && STRLEN(?n) = 5 && STRSTARTS(STR(?x), 'urn:g:Zoë%2F')) }",
    r"SELECT ?x { ?x :name ?n FILTER(REGEX(?n, '^\\p{Lu}[\\w-[a-n]]{2} / . $', 'x')) }",
    "SELECT ?x ?y { ?x :knows ?z . ?y :knows ?z FILTER(?x != ?y) }",
    "SELECT ?y (COUNT(?x) AS ?c) { ?x :knows ?y } GROUP BY ?y",
    "SELECT (COUNT(DISTINCT ?v) AS ?c) (COUNT(*) AS ?all) { { ?x :name ?v } UNION { ?x :knows ?v } }",
    "SELECT ?x { VALUES ?x { <urn:s:3> <urn:g:a%20b> :outsider } ?x :knows ?y }",
    "SELECT DISTINCT ?y { ?x :knows ?y } ORDER BY DESC(?y) LIMIT 1",
    "SELECT ?x { ?x a :Person OPTIONAL { ?x :pay ?p } } ORDER BY DESC(?p) ?x OFFSET 1",
    "SELECT ?x { ?x a :Person OPTIONAL { ?x :name ?v } OPTIONAL { ?x :since ?v } FILTER(!BOUND(?v)) }",
    "SELECT DISTINCT ?p { { ?x :pay ?p } UNION { VALUES ?p { 10.50 20.0 } } FILTER(STR(?p) != '20.00') } ORDER BY ?p LIMIT 1",
    "SELECT ?x { ?x :pay ?p FILTER(STR(?p) = '10.5') }",
    "ASK { ?x a :Guest ; :pay ?p }",
    "ASK { ?x a :Guest ; :knows [ :knows [] ] }",
]


def test_sparql_gives_what_it_gives_on_the_triples(server, tmp_path):
    name = "name" if server.name == "spark" else "na'me %é"  # Spark's tables allow no such name
    server.run(STAFF.replace("na'me %é", name))
    pairs = [(f":{p}", f"rr:column '{c}'") for p, c in {"pay": "pay", "new": "IS_NEW", "since": "since"}.items()]
    path = mapping(
        tmp_path,
        ("staff", "rr:template 'urn:s:{id}'; rr:class :Staff", (":knows", "rr:template 'urn:s:{boss}'"), *pairs),
        ("SELECT * FROM staff WHERE id < 9", "rr:template 'urn:s:{id}'", (":name", f'rr:column "\\"{name}\\""')),
        ("guest", "rr:template 'urn:g:{name}'; rr:class :Guest", (":name", "rr:column 'name'; rr:language 'en'"),
         (":knows", "rr:parentTriplesMap :map0; rr:joinCondition [ rr:child 'host'; rr:parent 'id' ]")),
    )  # fmt: skip
    (schema := tmp_path / "schema.ttl").write_text(TURTLE + SCHEMA, encoding="utf-8")
    (whole := tmp_path / "whole.ttl").write_text(TURTLE + SCHEMA + TRIPLES, encoding="utf-8")
    reasoners = Reasoner(schema, mapping=path, database=server.connection), Reasoner(whole)

    def answer(reasoner, query):
        result = reasoner.query(PREFIXES + query)
        if isinstance(result, bool):
            return result
        rows = [tuple(c.toPython() if getattr(c, "datatype", None) else c for c in row) for row in result]
        return rows if "ORDER" in query else Counter(rows)

    for query in QUERIES:
        assert answer(reasoners[0], query) == answer(reasoners[1], query), query


@pytest.mark.parametrize(
    ("server", "script", "source", "pattern", "expected"),
    [
        ("duckdb", "CREATE TABLE k (id INT, v INT, PRIMARY KEY (id, v)); INSERT INTO k VALUES (1, 1), (1, 2);"
         "CREATE TABLE p (id INT PRIMARY KEY); INSERT INTO p VALUES (1); CREATE VIEW w AS SELECT p.id, v FROM p, k",
         "w", "?x :v ?v, ?w FILTER(?v < ?w)", ["1"]),
        ("duckdb", "CREATE TABLE s AS SELECT 1 AS id, 'a' AS v, {'v': 'b'} AS part", "SELECT id, part.v FROM s", "?x :v ?v", ["b"]),
        ("duckdb", "CREATE TABLE big AS SELECT 1 AS id, 100000 AS v", "big", "?x :v ?v FILTER(?v * ?v > 5)", ["100000"]),
        ("postgres", "CREATE TYPE level AS ENUM ('low', 'mid', 'high'); CREATE TABLE e (id INT, v level);"
         "INSERT INTO e VALUES (1, 'low'), (2, 'high')", "SELECT * FROM e WHERE v >= 'mid'", "?x :v ?v", ["high"]),
        ("postgres", "SET TIME ZONE 'UTC'; CREATE TABLE z AS SELECT 1 AS id, TIMESTAMPTZ '2020-01-01 10:00Z' AS v", "z",
         "{ ?x :v ?v } UNION { VALUES ?v { '2021-01-01T10:00:00Z'^^xsd:dateTime } }",
         ["2020-01-01T10:00:00+00:00", "2021-01-01T10:00:00+00:00"]),
        ("sqlite", "CREATE TABLE m (id INT, v MONEY); INSERT INTO m VALUES (1, 5), (2, 100), (3, 20.5)",
         "SELECT * FROM m WHERE v > 20", "?x :v ?v", ["100", "20.5"]),
        ("sqlite", "CREATE TABLE c (id INT, v TEXT); INSERT INTO c VALUES (1, '7')",
         "SELECT * FROM c WHERE CAST(v AS NUMERIC) / 2 = 3", "?x :v ?v", ["7"]),
        ("sqlite", "CREATE TABLE u (id, v); INSERT INTO u VALUES (1, 1), ('a b', 2), ('89014103211118510720', 3)",
         "u", "{ <urn:a%20b> :v ?v } UNION { <urn:89014103211118510720> :v ?v }", ["2", "3"]),
    ],
    indirect=["server"],
)  # fmt: skip
def test_an_engines_own_types_and_views_keep_their_meaning(server, tmp_path, script, source, pattern, expected):
    getattr(server.connection, "executescript", server.connection.execute)(script)
    path = mapping(tmp_path, (source, "rr:template 'urn:{id}'", (":v", "rr:column 'v'")))
    rows = Reasoner(ontology([]), mapping=path, database=server.connection).query(
        f"{PREFIXES} SELECT ?v {{ {pattern} }}"
    )
    assert sorted(str(value) for (value,) in rows) == expected


def library(database=LIBRARY / "library.db", mapping=LIBRARY / "mapping.ttl"):
    return Reasoner(LIBRARY / "ontology.ttl", mapping=mapping, database=database)


def test_the_sql_joins_keys_and_reads_a_row_once():
    sql = library().rewrite("q(x, n) :- Debtor(x), Member(x), name(x, n)", "sql")
    assert sql.count("member AS") == 1 and "DISTINCT" not in sql and "UNION" not in sql
    assert list(sqlite3.connect(LIBRARY / "library.db").execute(sql)) == [
        ("http://example.org/member/2", "Second reader")
    ]
    assert "\"item\" = 'B 1'" in library().rewrite("q(x) :- borrows(x, <http://example.org/item/B%201>)", "sql")
    assert "loan" not in library().rewrite("q(x) :- borrows(x, y), name(y, n)", "sql")
    assert "`name`" in library().rewrite("q(n) :- name(x, n)", "sql", dialect="spark")


def test_check_finds_the_rows_that_violate_the_ontology(tmp_path, capsys):
    with sqlite3.connect(path := tmp_path / "a.db") as database:
        database.executescript("CREATE TABLE t (id, n INT); INSERT INTO t VALUES (1, 5), (2, -1), (3, -2), (4, NULL)")
    (schema := tmp_path / "a.ttl").write_text(TURTLE + ":n a owl:DatatypeProperty; rdfs:range xsd:nonNegativeInteger .")
    maps = mapping(tmp_path, ("t", "rr:template 'urn:t:{id}'", (":n", "rr:column 'n'")))
    options = [schema, "--mapping", maps, "--database", f"sqlite:///{path}"]
    status, out, _ = run(capsys, "check", *options)
    assert status == 1 and [f"<urn:t:{n}>" in out for n in range(1, 5)] == [False, True, True, False]
    assert run(capsys, "check", *options, "--only", "consistency")[:2] == (1, "inconsistent\n")
    with pytest.raises(InconsistentOntologyError, match="urn:t:"):
        Reasoner(schema, mapping=maps, database=path).query("q(x) :- n(x, y)")


def test_what_a_database_cannot_run_is_named():
    beyond = ontology("TransitiveObjectProperty(<http://example.org/library#borrows>)")
    reasoner = Reasoner(beyond, mapping=LIBRARY / "mapping.ttl", database=LIBRARY / "library.db")
    with pytest.warns(IncompleteWarning, match="borrows"):
        assert not reasoner.query("q(x) :- borrows(x, y)").complete
    with pytest.raises(TypeError, match="see a database"):
        reasoner.instances("Member")


@pytest.mark.parametrize(
    ("source", "subject", "message"),
    [
        ("member", "rr:template 'urn:{nope}'", "map0.*no column nope"),
        ("nope", "rr:template 'urn:{id}'", "map0.*no such table"),
        ("member", "rr:template 'urn:{id'", "map0.*lacks a"),
        ("member", "rr:column 'id'; rr:termType rr:Literal", "map0.*term type Literal"),
        ("SELECT 1; DROP TABLE loan", "rr:template 'urn:a'", "map0.*one SELECT"),
        ("member", "rr:column 'name'; rr:class <http://example.org/library#Member>", "First reader.*no IRI"),
    ],
)
def test_a_faulty_mapping_is_named(tmp_path, source, subject, message):
    with pytest.raises(InputError, match=message):
        list(library(mapping=mapping(tmp_path, (source, subject))).query("q(x) :- Member(x)"))


def test_a_missing_file_is_not_created(tmp_path):
    with pytest.raises(InputError, match="no such database"):
        library(f"sqlite:///{tmp_path}/a.db").is_consistent()
    assert not list(tmp_path.iterdir())


def test_a_sqlalchemy_engine_serves():
    from sqlalchemy import create_engine

    assert len(list(library(create_engine(f"sqlite:///{LIBRARY}/library.db")).query("q(x) :- borrows(x, y)"))) == 2


@pytest.mark.parametrize("server", ["postgres"], indirect=True)
def test_postgresql_is_only_read_and_its_faults_are_errors(server, tmp_path):
    def ask(query, url=server.url, **options):
        path = mapping(tmp_path, (query, "rr:template 'urn:{n}'; rr:class :A"))
        return Reasoner(ontology([]), mapping=path, database=url, **options).query("q(x) :- A(x)")

    server.connection.execute("CREATE SEQUENCE counter")
    with pytest.raises(InputError, match="read-only"):
        list(ask("SELECT nextval('counter') AS n"))
    with pytest.raises(InputError, match="does not exist") as error:
        ask("SELECT 1 AS n", server.url.rpartition("/")[0] + "/not-to-be-shown")
    assert "not-to-be-shown" not in str(error.value)
    with pytest.raises(TimeoutError):
        list(ask("SELECT 1 AS n FROM pg_sleep(60)", timeout=1))
    next(rows := ask("SELECT generate_series(1, 50000) AS n"))
    others = "FROM pg_stat_activity WHERE pid <> pg_backend_pid() AND backend_type = 'client backend'"
    server.connection.execute(f"SELECT pg_terminate_backend(pid, 5000) {others}")
    with pytest.raises(InputError, match="the database reports"):
        list(rows)


@pytest.mark.parametrize("server", ["postgres"], indirect=True)
def test_a_time_out_leaves_the_callers_transaction_alone(server, tmp_path):
    import psycopg

    def ask(query):
        path = mapping(tmp_path, (query, "rr:template 'urn:{n}'; rr:class :A"))
        return Reasoner(ontology([]), mapping=path, database=link, timeout=1).query("q(x) :- A(x)")

    with psycopg.connect(server.url) as link:
        link.execute("CREATE TEMPORARY TABLE log AS SELECT 7 AS n")
        with pytest.raises(TimeoutError):
            list(ask("SELECT 1 AS n FROM pg_sleep(60)"))
        next(unread := ask("SELECT generate_series(1, 20000) AS n"))
        assert link.execute("SELECT n FROM log, pg_sleep(1.1)").fetchall() == [(7,)]
        with pytest.raises(TimeoutError):
            list(unread)


@pytest.mark.parametrize(
    ("type_", "value", "pattern", "matches"),
    [
        ("BOOLEAN", "'true'", "?x :v true", True),
        ("BOOLEAN", "'true'", "?x :v ?v FILTER(!?v)", False),
        ("BOOLEAN", "'maybe'", "?x :v ?v FILTER(!?v)", False),
        ("INTEGER", "''", "?x :v ?v FILTER(?v > 1000000)", False),
        ("INTEGER", "''", "?x :v ?v FILTER(!(?v < 1) || ?v + 1 = 1)", False),
    ],
)
def test_text_in_a_typed_column_of_sqlite(tmp_path, type_, value, pattern, matches):
    database = sqlite3.connect(":memory:")
    database.executescript(f"CREATE TABLE t (id INT, v {type_}); INSERT INTO t VALUES (1, {value})")
    path = mapping(tmp_path, ("t", "rr:template 'urn:{id}'", (":v", "rr:column 'v'")))
    assert Reasoner(ontology([]), mapping=path, database=database).query(f"{PREFIXES} ASK {{ {pattern} }}") == matches
    database.close()
