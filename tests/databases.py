"""Throw-away databases of each engine, for the tests, the shared suites and the benchmarks."""

import importlib.util
import os
import shutil
import socket
import sqlite3
import subprocess
import tempfile
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

import sqlglot

ENGINES = {"sqlite": "sqlite3", "duckdb": "duckdb", "postgres": "psycopg", "spark": "pyspark"}
POSTGRES = max(Path("/usr/lib/postgresql").glob("*/bin/initdb"), default=None) or shutil.which("initdb")
PASSWORD = "not-to-be-shown"


class Server(NamedTuple):
    name: str
    connection: Any
    url: str

    def run(self, script):
        """Statements in PostgreSQL's dialect."""
        if self.name == "sqlite":  # translating would lose the declared types
            self.connection.executescript(script.replace("DATE '", "'"))
            return
        for statement in filter(None, sqlglot.parse(script, read="postgres")):
            if self.name == "spark":  # which has no constraints
                for node in list(statement.find_all(sqlglot.exp.ColumnConstraint, sqlglot.exp.PrimaryKey)):
                    node.pop()
                self.connection.sql(statement.sql("spark"))
            else:
                self.connection.execute(statement.sql(self.name))


def missing(name):
    if not importlib.util.find_spec(ENGINES[name]):
        return f"{ENGINES[name]} is not installed"
    if name == "postgres" and not POSTGRES:
        return "the PostgreSQL server is not installed"
    return "Spark needs Java" if name == "spark" and not shutil.which("java") else None


@contextmanager
def started(name):
    with tempfile.TemporaryDirectory() as folder:
        if name == "postgres":
            yield from _postgres(folder)
        elif name == "spark":
            yield from _spark(folder)
        else:
            path = f"{folder}/data"
            yield Server(name, connection := _embedded(name, path), f"{name}:///{path}")
            connection.close()


def _embedded(name, path):
    if name == "sqlite":
        return sqlite3.connect(path, isolation_level=None)
    import duckdb

    return duckdb.connect(path)


def _postgres(folder):
    import psycopg

    user = "postgres" if os.geteuid() == 0 else None  # the server refuses to run as root
    if user:
        shutil.chown(folder, user)

    def run(program, *arguments):
        command = [Path(POSTGRES).with_name(program), "-D", f"{folder}/data", *arguments]
        subprocess.run(command, user=user, cwd=folder, check=True, stdout=subprocess.DEVNULL)

    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    run("initdb", "-U", "test", "-A", "trust", "-E", "UTF8", "--no-sync")
    run("pg_ctl", "-l", f"{folder}/log", "-o", f"-h 127.0.0.1 -p {port} -k {folder} -F", "start")
    try:
        with psycopg.connect(url := f"postgresql://test:{PASSWORD}@127.0.0.1:{port}/postgres", autocommit=True) as link:
            yield Server("postgres", link, url)
    finally:
        run("pg_ctl", "-m", "immediate", "stop")


def _spark(folder):
    from pyspark.sql import SparkSession

    os.environ["SPARK_LOCAL_IP"] = "127.0.0.1"
    options = {
        "sql.warehouse.dir": folder,
        "sql.shuffle.partitions": 1,
        "ui.enabled": False,
        "ui.showConsoleProgress": False,
    }
    session = (
        SparkSession.builder.master("local[1]").config(map={f"spark.{k}": v for k, v in options.items()}).getOrCreate()
    )
    yield Server("spark", session, "spark://")
    session.stop()
