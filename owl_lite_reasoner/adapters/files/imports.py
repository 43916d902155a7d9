"""Finds the documents that an ontology imports."""

import os
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from urllib.parse import urlsplit

from owl_lite_reasoner.adapters.files import xml
from owl_lite_reasoner.adapters.files.content import Content, Origin, read_file
from owl_lite_reasoner.adapters.files.document import resolve
from owl_lite_reasoner.adapters.files.unpacking import is_ontology_name
from owl_lite_reasoner.budget import Budget
from owl_lite_reasoner.errors import InputError

CATALOG = "catalog-v001.xml"
_SEARCHES_BEFORE_PARSING = 16  # which take about as long


@dataclass(frozen=True)
class ImportOptions:
    catalogs: Sequence[str | os.PathLike[str]] = ()
    folders: Sequence[str | os.PathLike[str]] = ()
    fetch: bool = False
    ignore: bool = False


def bare(iri: str) -> str:
    return iri.rstrip("#/")


class Catalogs:
    """OASIS XML catalogs, as Protégé writes them."""

    def __init__(self, budget: Budget) -> None:
        self._budget = budget
        self._entries: defaultdict[str, list[str]] = defaultdict(list)
        self._rewrites: dict[str, str] = {}
        self._bases: list[str] = []

    def add(self, path: Path) -> None:
        content = read_file(path, self._budget)
        self._bases = [content.base]
        parser = xml.new_parser({})
        parser.StartElementHandler, parser.EndElementHandler = self._start, lambda _: self._bases.pop()
        xml.parse(parser, content, self._budget)

    def locations(self, iri: str) -> list[str]:
        starts = [iri[:end] for end in range(len(iri), 0, -1) if iri[:end] in self._rewrites] if self._rewrites else []
        return [*self._entries.get(bare(iri), ()), *(self._rewrites[start] + iri[len(start) :] for start in starts)]

    def _start(self, element: str, attributes: dict[str, str]) -> None:
        self._bases.append(base := resolve(self._bases[-1], attributes.get(xml.NAMESPACE + "base xml", "")))
        if {"name", "uri"} <= attributes.keys():
            self._entries[bare(attributes["name"])].append(resolve(base, attributes["uri"]))
        if {"uriStartString", "rewritePrefix"} <= attributes.keys():
            self._rewrites.setdefault(attributes["uriStartString"], resolve(base, attributes["rewritePrefix"]))


class Folders:
    """Their files, by the ontology and version IRIs that `names` finds in them. No file is parsed twice."""

    def __init__(self, names: Callable[[Content], set[str]], budget: Budget) -> None:
        self._names, self._budget = names, budget
        self._ranks: dict[Path, int] = {}
        self._unparsed: dict[Path, int] = {}  # with how often each has been searched
        self._declaring: defaultdict[str, list[Path]] = defaultdict(list)

    def add(self, folder: Path) -> bool:
        """Whether the folder is new."""
        if folder in self._ranks:
            return False
        self._ranks[folder] = len(self._ranks)
        with suppress(OSError):  # a folder that cannot be listed offers nothing
            files = [path for path in sorted(folder.iterdir()) if is_ontology_name(path.name) and os.path.isfile(path)]
            self._unparsed.update(dict.fromkeys(files, 0))
        return True

    def find(self, iri: str) -> Path | None:
        """The file that declares the IRI, in the first folder that has one."""
        name = bare(iri).rpartition("/")[2]
        self._parse_those_holding(name.partition(".")[0].rpartition(":")[2].encode())
        if not (found := self._declaring.get(bare(iri))):
            return None
        folder = min((path.parent for path in found), key=self._ranks.__getitem__)
        found = sorted(path for path in found if path.parent == folder)
        # The same ontology is often kept in several syntaxes; the IRI's own file name settles it.
        found = [path for path in found if path.name == name] or found
        if len(found) > 1:
            options = " or ".join(path.name for path in found)
            raise InputError(f"the import <{iri}> could be {options}; give one as well", str(folder))
        return found[0]

    def _parse_those_holding(self, stem: bytes) -> None:
        """Parsing is slow, and a file that declares an IRI at least holds the stem of its last part."""
        unparsed, self._unparsed = self._unparsed, {}
        for path, searches in unparsed.items():
            with suppress(InputError):  # a neighbour that is not an ontology is no fault of the input
                content = read_file(path, self._budget)
                if searches < _SEARCHES_BEFORE_PARSING and stem not in content.data:
                    self._unparsed[path] = searches + 1
                    continue
                for name in self._names(content):
                    self._declaring[name].append(path)


class Locator:
    """`names` gives the ontology and version IRIs that a document declares."""

    def __init__(self, options: ImportOptions, names: Callable[[Content], set[str]], budget: Budget) -> None:
        self._options, self._budget = options, budget
        self._given_catalogs, self._near_catalogs = Catalogs(budget), Catalogs(budget)
        self._given_folders, self._near_folders = Folders(names, budget), Folders(names, budget)
        for path in options.catalogs:
            self._given_catalogs.add(Path(path))
        for folder in options.folders:
            if not os.path.isdir(folder):
                raise InputError("there is no such folder", os.fspath(folder))
            self._given_folders.add(Path(folder))

    def locate(self, iri: str, importer: str) -> tuple[str, Origin] | None:
        """The URL of the document, and how to read it. Only a local importer is trusted to name a local file."""
        self._budget.poll()
        if local := _path(importer):
            # For a member of an archive, this is the archive's folder.
            folder = next(filter(os.path.isdir, local.parents), local.parent)
            if self._near_folders.add(folder) and os.path.isfile(folder / CATALOG):
                self._near_catalogs.add(folder / CATALOG)
        for url in self._candidates(iri, trusted=bool(local)):
            if (path := _path(url)) and os.path.isfile(path):
                return path.resolve().as_uri(), partial(read_file, path)
            if self._options.fetch and url.startswith(("http://", "https://")):
                from owl_lite_reasoner.adapters.files.fetching import fetch

                return url, fetch(url, self._budget)
        return None

    def _candidates(self, iri: str, trusted: bool) -> Iterator[str]:
        locations = [*self._near_catalogs.locations(iri), *self._given_catalogs.locations(iri)]
        yield from filter(_path, locations)
        for folders in (self._given_folders, self._near_folders):
            if path := folders.find(iri):
                yield path.resolve().as_uri()
        yield from locations
        if trusted or not _path(iri):
            yield iri


def _path(url: str) -> Path | None:
    if not url.startswith("file:"):
        return None
    from urllib.request import url2pathname

    try:
        return Path(url2pathname(urlsplit(url.replace("[", "%5B").replace("]", "%5D")).path))
    except (ValueError, OSError):
        return None
