"""Five queries through a mapping on a million generated rows, each beside a direct SQL query for the same rows.

Both sides stream from one connection in batches. Ours also reads the query, rewrites it and makes terms of the values.
"""

import argparse
import runpy
import sys
import time
import tracemalloc
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path
from statistics import median
from typing import Any

from measure import HERE, table

from owl_lite_reasoner import Reasoner
from owl_lite_reasoner.adapters.sql.mapped.engines import Engine, connect
from owl_lite_reasoner.budget import Budget

LIBRARY = HERE.parent / "ontologies/library"
TABLES = """
CREATE TABLE member (id INTEGER PRIMARY KEY, name TEXT, fine INTEGER);
CREATE TABLE item (code TEXT PRIMARY KEY, kind TEXT);
CREATE TABLE loan (member INTEGER, item TEXT);
INSERT INTO member SELECT n, 'reader ' || n, n % 50 - 48 FROM generate_series(1, 300000) AS s(n);
INSERT INTO item SELECT 'i' || n, CASE WHEN n % 20 = 0 THEN 'Film' ELSE 'Book' END FROM generate_series(1, 100000) AS s(n);
INSERT INTO loan SELECT n * 7 % 250007 + 1, 'i' || (n * 13 % 99991 + 1) FROM generate_series(1, 600000) AS s(n);
ANALYZE
"""
MEMBER, ITEM = "'http://example.org/member/' || ", "'http://example.org/item/' || "
QUERIES = {
    "a union": (
        "SELECT ?x { ?x :borrows [] }",
        f"SELECT {MEMBER}id FROM (SELECT member AS id FROM loan UNION SELECT id FROM member WHERE fine > 0) AS t",
    ),
    "every loan": (
        "SELECT ?x ?y { ?x :borrows ?y }",
        f"SELECT {MEMBER}member, {ITEM}item FROM (SELECT DISTINCT member, item FROM loan) AS t",
    ),
    "a join": (
        "SELECT ?x ?n { ?x :name ?n ; :borrows [ a :Film ] }",
        f"SELECT {MEMBER}id, name FROM member WHERE id IN (SELECT member FROM loan JOIN item ON item = code WHERE kind = 'Film')",
    ),
    "a constant": (
        "SELECT ?n { ?x :name ?n ; :borrows <http://example.org/item/i77> }",
        "SELECT DISTINCT name FROM member JOIN loan ON id = loan.member WHERE item = 'i77'",
    ),
    "a count": (
        "SELECT (COUNT(?x) AS ?c) { ?x a :Member }",
        "SELECT COUNT(*) FROM (SELECT id FROM member UNION SELECT member FROM loan) AS t",
    ),
}


def direct(engine: Engine, sql: str) -> Iterable[Any]:
    return (row for batch in engine.batches(sql, Budget()) for row in batch)


def timed(rows: Callable[[], Any]) -> tuple[float, int]:
    start = time.perf_counter()
    count = sum(1 for _ in rows())
    return time.perf_counter() - start, count


def measure(connection: Any, runs: int) -> Iterable[list[float | str]]:
    reasoner = Reasoner(LIBRARY / "ontology.ttl", mapping=LIBRARY / "mapping.ttl", database=connection)
    start = time.perf_counter()
    reasoner.is_consistent()
    print(f"\nReading the mapping and checking the data, once: {time.perf_counter() - start:.2f} s")
    for name, (sparql, sql) in QUERIES.items():
        ours = partial(reasoner.query, "PREFIX : <http://example.org/library#> " + sparql)
        samples = [(timed(ours), timed(partial(direct, connect(connection), sql))) for _ in range(runs)]
        assert samples[0][0][1] == samples[0][1][1], name
        seconds = [median(each[side][0] for each in samples) for side in (0, 1)]
        tracemalloc.start()
        timed(ours)
        peak = tracemalloc.get_traced_memory()[1] / 2**20
        tracemalloc.stop()
        yield [name, samples[0][0][1], *seconds, seconds[0] / seconds[1], peak]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=3)
    runs, servers = parser.parse_args().runs, runpy.run_path(str(Path(HERE.parent, "tests/databases.py")))
    for name in ("postgres", "duckdb"):
        if reason := servers["missing"](name):
            print(f"Not found: {reason}", file=sys.stderr)
            continue
        with servers["started"](name) as server:
            server.connection.execute(TABLES)
            if name == "postgres":
                server.connection.autocommit = False
            rows = list(measure(server.connection, runs))
            table(f"{name}, seconds", ["query", "rows", "ours", "direct", "ratio", "our peak Python MB"], rows)


if __name__ == "__main__":
    main()
