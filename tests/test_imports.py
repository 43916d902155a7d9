import threading
import time
import zipfile
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest
from support import EX, TURTLE, document, run, short
from test_files import convert, write

from owl_lite_reasoner import InputError, Reasoner, load
from owl_lite_reasoner.adapters.files import fetching, imports, unpacking


def module(iri, parent, *imports):
    return f"Ontology({iri} {' '.join(f'Import(<{each}>)' for each in imports)} SubClassOf(<urn:x#A> <urn:x#{parent}>))"


def catalog(target):
    return (
        f'<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog"><uri name="urn:lib" uri="{target}"/></catalog>'
    )


def parents(*paths, **options):
    return {fact.split()[2] for fact in short(Reasoner(load(*paths, **options)).classify().facts())}


def test_the_order_in_which_imports_are_looked_for(tmp_path):
    (folder := tmp_path / "more").mkdir()
    main = write(tmp_path, "main.ofn", module("<urn:main>", "Main", "urn:lib"))
    write(tmp_path, "junk.owl", "urn:lib, but no ontology")
    write(tmp_path, "beside.owl", module("<urn:base> <urn:lib>", "Beside", "urn:main"))
    assert parents(main) == {"Main", "Beside"}
    write(folder, "lib.owl", module("<urn:lib>", "OnPath"))
    assert parents(main, import_paths=[folder]) == {"Main", "OnPath"}
    write(tmp_path, "listed file.txt", module("", "Listed"))
    listed = write(folder, "own.xml", catalog("../listed%20file.txt"))
    assert parents(main, catalogs=[listed], import_paths=[folder]) == {"Main", "Listed"}
    write(tmp_path, "catalog-v001.xml", catalog("beside.owl"))
    assert parents(main, catalogs=[listed]) == {"Main", "Beside"}


def test_a_missing_import_is_an_error_unless_ignored(tmp_path, capsys):
    main = write(tmp_path, "main.ofn", module("", "Main", "http://example.invalid/lib"))
    status, out, error = run(capsys, "classify", main)
    assert (status, out) == (2, "") and "<http://example.invalid/lib>" in error and "--fetch-imports" in error
    status, out, error = run(capsys, "classify", main, "--ignore-imports")
    assert status == 3 and "Main" in out and "example.invalid/lib" in error


def test_an_archive_looks_for_imports_in_its_own_folder(tmp_path):
    with zipfile.ZipFile(archive := tmp_path / "a.zip", "w") as members:
        members.writestr("in/main.ofn", module("", "Main", "urn:lib"))
    with pytest.raises(InputError, match="<urn:lib> was not found"):
        load(archive)
    write(tmp_path, "lib.ofn", module("<urn:lib>", "Beside"))
    assert parents(archive) == {"Main", "Beside"}


def test_a_file_is_read_a_bounded_number_of_times(tmp_path, monkeypatch):
    names = [f"urn:m{at:03}" for at in range(100)]
    for name in names:
        write(tmp_path, f"{name[4:]}.ofn", module(f"<{name}>", name[4:]))
    reads, read_file = [], imports.read_file
    monkeypatch.setattr(imports, "read_file", lambda path, budget: reads.append(path) or read_file(path, budget))
    assert len(parents(write(tmp_path, "main.ofn", module("", "Main", *names)))) == 101
    assert max(map(reads.count, reads)) < 20


@pytest.mark.parametrize(
    "library",
    [
        f"{TURTLE} <{EX[:-1]}> a owl:Ontology . :p a owl:DatatypeProperty .",
        document("Declaration(DataProperty(:p))"),
        f"Prefix: : <{EX}> Ontology: <{EX[:-1]}> DataProperty: p",
    ],
)
def test_manchester_syntax_sees_what_its_imports_declare(tmp_path, library):
    write(tmp_path, "lib.owl", library)
    text = f"Prefix: : <{EX}> Ontology: <urn:main> Import: <{EX[:-1]}> Individual: a Types: p max 1 Facts: p 1, p 2"
    assert not Reasoner(main := write(tmp_path, "main.omn", text)).is_consistent()
    assert "ObjectProperty" not in convert(main, tmp_path / "out.nt").read_text()


@pytest.fixture
def server(monkeypatch, tmp_path):
    secret = write(tmp_path, "secret.txt", module("", "Secret")).as_uri()

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            requests.append(self.path)
            targets = {"/moved": "/lib", "/loop": "/loop", "/to-file": secret}
            self.send_response(303 if self.path in targets else 404 if self.path == "/gone" else 200)
            self.send_header("Location", targets.get(self.path, ""))
            if self.path == "/short":
                self.send_header("Content-Length", "1000")
            self.end_headers()
            time.sleep(0.6 * (self.path == "/slow"))
            body = (
                module("", "Fetched", *[secret] * (self.path == "/nosy"))
                if "rdf+xml" in self.headers["Accept"]
                else "<html>"
            )
            self.wfile.write((body + " " * 5000 * (self.path == "/large")).encode())

        def log_message(self, *_):
            pass

    requests = []
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.setattr(fetching, "SILENCE_SECONDS", 0.3)
    monkeypatch.setattr(unpacking, "MAX_BYTES", 4000)
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as running:
        threading.Thread(target=running.serve_forever, args=[0.01], daemon=True).start()
        yield f"http://127.0.0.1:{running.server_port}", requests
        running.shutdown()


def test_imports_are_fetched_only_on_request(tmp_path, server):
    url, requests = server
    main = write(tmp_path, "main.ofn", module("", "Main", url + "/moved"))
    with pytest.raises(InputError, match="was not found"):
        load(main)
    assert requests == []
    assert parents(main, fetch_imports=True) == {"Main", "Fetched"} and requests == ["/moved", "/lib"]


@pytest.mark.parametrize(
    ("path", "cause"),
    [("gone", "404"), ("loop", "infinite loop"), ("slow", "timed out"), ("large", "larger than the limit"),
     ("short", "cut short"), ("to-file", "not allowed"), ("nosy", "secret.txt> was not found")],
)  # fmt: skip
def test_a_failed_download_is_a_clear_error(tmp_path, server, path, cause):
    with pytest.raises(InputError, match=cause):
        load(write(tmp_path, "main.ofn", module("", "Main", f"{server[0]}/{path}")), fetch_imports=True)
