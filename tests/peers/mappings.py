"""Run the shared suites that need a database: obda on each engine named, and r2rml on PostgreSQL."""

import csv
import re
import sys
import tempfile
from pathlib import Path

import pyoxigraph as ox

sys.path.insert(0, str(Path(__file__).parent.parent))
import databases

from owl_lite_reasoner import InputError, Reasoner
from owl_lite_reasoner.adapters.sql.mapped.store import MappedStore
from owl_lite_reasoner.budget import Budget
from owl_lite_reasoner.model.formulas import Link
from owl_lite_reasoner.model.ntriples import ntriples
from owl_lite_reasoner.model.queries import Basic, Query


def obda(folder, server, scratch):
    def fitted(name):
        """Spark has no hyphen in the name of a table."""
        text = (folder / name).read_text()
        return text.replace("course-registration", "course_registration") if server.name == "spark" else text

    (mapping := Path(scratch, "mapping.ttl")).write_text(fitted("mapping.r2rml.ttl"))
    if server.name == "sqlite":
        server.connection.executescript((folder / "data.sqlite.sql").read_text())
    else:
        server.run(re.sub(r"(?s)(CREATE INDEX|ALTER TABLE|DROP SCHEMA).*?;", "", fitted("data.sql")))
    reasoner = Reasoner(folder / "ontology.ttl", mapping=mapping, database=server.connection)
    for query in sorted(folder.glob("queries/*.rq")):
        rows = sorted("\t".join(str(cell or "") for cell in row) for row in reasoner.query(query.read_text()))
        yield query.stem, rows == sorted(query.with_suffix(".tsv").read_text().splitlines())


def merged(quads):
    """Named graphs are merged, and blank nodes are named by their place."""
    dataset = ox.Dataset(ox.Quad(each.subject, each.predicate, each.object) for each in quads)
    dataset.canonicalize(ox.CanonicalizationAlgorithm.UNSTABLE)
    return set(dataset)


def yielded(mapping, url):
    store, ends = MappedStore(mapping, url, Budget()), (("Variable", "s"), ("Variable", "o"))
    for iri in {iri for kind, iri in store.entities() if kind != "Class"} | {
        "http://www.w3.org/1999/02/22-rdf-syntax-ns#type"
    }:
        for is_data in (False, True):
            query = Query(Basic((), ends, Link(ends, (iri,), is_data=is_data)), ends)
            for row in store.rows(query, Budget(), with_blank_nodes=True):
                s, o = (
                    "_:b" + each[1].encode().hex() if each[0] == "AnonymousIndividual" else ntriples(each)
                    for each in row
                )
                yield from ox.parse(f"{s} <{iri}> {o} .", ox.RdfFormat.N_QUADS)


def r2rml(folder, server):
    for case in csv.DictReader((folder / "manifest.tsv").open(), delimiter="\t"):
        server.connection.execute("DROP SCHEMA public CASCADE; CREATE SCHEMA public")
        server.connection.execute((folder / case["sql"].replace("d016", "d016-postgresql")).read_text())
        try:
            found = merged(yielded(folder / case["mapping"], server.url))
        except InputError as error:
            yield f"{case['id']} ({error})", case["expected"] == "error"
        else:
            yield case["id"], case["expected"] != "error" and found == merged(ox.parse(path=folder / case["expected"]))


def report(title, results, count, known_failures=()):
    results = dict(results)
    failures = [name for name, is_right in results.items() if not is_right]
    print(f"{title}: {len(results) - len(failures)} of {len(results)}", *failures, sep="\n  ")
    return len(results) == count and failures == list(known_failures)


suites, passed = Path(sys.argv[1]), []
for name in sys.argv[2:]:
    with databases.started(name) as server, tempfile.TemporaryDirectory() as scratch:
        passed.append(report(f"obda on {name}", obda(suites / "obda", server, scratch), 13))
        if name == "postgres":
            # That case wants an error for a column name in the wrong case, which we accept: see docs/databases.md.
            passed.append(report("r2rml on postgres", r2rml(suites / "r2rml", server), 62, ["R2RMLTC0002f"]))
sys.exit(not all(passed))
