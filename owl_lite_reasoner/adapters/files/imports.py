"""Finds the documents that an ontology imports."""

import os
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path
from urllib.parse import urlsplit

from owl_lite_reasoner.adapters.files import xml
from owl_lite_reasoner.adapters.files.content import Content, Origin, is_ontology_name, read_file
from owl_lite_reasoner.adapters.files.document import resolve
from owl_lite_reasoner.budget import Budget
from owl_lite_reasoner.errors import InputError

CATALOG = "catalog-v001.xml"


@dataclass(frozen=True)
class ImportOptions:
    catalogs: Sequence[str | os.PathLike[str]] = ()
    folders: Sequence[str | os.PathLike[str]] = ()
    fetch: bool = False
    ignore: bool = False


def bare(iri: str) -> str:
    return iri.rstrip("#/")


class Catalog:
    """An OASIS XML catalog, as Protégé writes it."""

    def __init__(self, path: Path, budget: Budget) -> None:
        content = read_file(path)
        self._entries: dict[str, str] = {}
        self._rewrites: dict[str, str] = {}
        self._bases = [content.base]
        parser = xml.new_parser()
        parser.StartElementHandler, parser.EndElementHandler = self._start, lambda _: self._bases.pop()
        xml.parse(parser, content, budget)

    def location(self, iri: str) -> str | None:
        start = max((each for each in self._rewrites if iri.startswith(each)), key=len, default=None)
        return self._entries.get(bare(iri)) or (start and self._rewrites[start] + iri[len(start) :])

    def _start(self, element: str, attributes: dict[str, str]) -> None:
        self._bases.append(base := resolve(self._bases[-1], attributes.get(xml.NAMESPACE + "base", "")))
        if {"name", "uri"} <= attributes.keys():
            self._entries.setdefault(bare(attributes["name"]), resolve(base, attributes["uri"]))
        if {"uriStartString", "rewritePrefix"} <= attributes.keys():
            self._rewrites[attributes["uriStartString"]] = resolve(base, attributes["rewritePrefix"])


class Locator:
    """`names` gives the ontology and version IRIs that a document declares."""

    def __init__(self, options: ImportOptions, names: Callable[[Content], set[str]], budget: Budget) -> None:
        self._options, self._names, self._budget = options, names, budget
        self._catalog = cache(lambda path: Catalog(path, budget))
        self._declared: dict[Path, set[str]] = {}
        self._near: dict[Path, None] = {}  # the folders of the importing files so far
        for path in options.catalogs:
            self._catalog(Path(path))
        for folder in options.folders:
            if not os.path.isdir(folder):
                raise InputError("there is no such folder", os.fspath(folder))

    def locate(self, iri: str, importer: str) -> tuple[str, Origin] | None:
        """The URL of the document, and how to read it. Only a local importer is trusted to name a local file."""
        if local := _path(importer):
            self._near[local.parent] = None
        for url in self._candidates(iri, trusted=bool(local)):
            if (path := _path(url)) and os.path.isfile(path):
                return path.resolve().as_uri(), partial(read_file, path)
            if self._options.fetch and url.startswith(("http://", "https://")):
                from owl_lite_reasoner.adapters.files.fetching import fetch

                return url, cache(partial(fetch, url, self._budget))
        return None

    def _candidates(self, iri: str, trusted: bool) -> Iterator[str]:
        catalogs = [folder / CATALOG for folder in self._near if (folder / CATALOG).is_file()]
        locations = [self._catalog(Path(path)).location(iri) for path in (*catalogs, *self._options.catalogs)]
        yield from (each for each in locations if each and _path(each))
        for folder in (*map(Path, self._options.folders), *self._near):
            if len(found := [path for path in sorted(folder.iterdir()) if self._declares(path, iri)]) > 1:
                # The same ontology is often kept in several syntaxes; the IRI's own file name settles it.
                found = [path for path in found if path.name == bare(iri).rpartition("/")[2]] or found
            if len(found) > 1:
                raise InputError(
                    f"the import <{iri}> could be {' or '.join(path.name for path in found)}; give one as well",
                    str(folder),
                )
            yield from (path.resolve().as_uri() for path in found)
        yield from filter(None, locations)
        if trusted or not _path(iri):
            yield iri

    def _declares(self, path: Path, iri: str) -> bool:
        if path not in self._declared and is_ontology_name(path.name) and path.is_file():
            try:
                content = read_file(path)
                # Parsing is slow, and a file that declares the IRI at least holds the stem of its last part.
                if bare(iri).rpartition("/")[2].partition(".")[0].rpartition(":")[2].encode() in content.data:
                    self._declared[path] = self._names(content)
            except InputError:
                self._declared[path] = set()  # a neighbour that is not an ontology is no fault of the input
        return bare(iri) in self._declared.get(path, ())


def _path(url: str) -> Path | None:
    if not url.startswith("file:"):
        return None
    from urllib.request import url2pathname

    return Path(url2pathname(urlsplit(url.replace("[", "%5B")).path))
