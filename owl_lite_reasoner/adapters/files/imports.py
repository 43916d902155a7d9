"""Finds the documents that an ontology imports."""

from pathlib import Path
from urllib.parse import unquote, urlsplit

from owl_lite_reasoner.adapters.files import xml
from owl_lite_reasoner.adapters.files.content import read_file
from owl_lite_reasoner.budget import Budget

CATALOG = "catalog-v001.xml"


def read_catalog(path: Path, budget: Budget) -> dict[str, Path]:
    """The local files that an OASIS XML catalog, as Protégé writes it, gives for IRIs."""
    entries: dict[str, Path] = {}

    def entry(element: str, attributes: dict[str, str]) -> None:
        if element.endswith("uri") and "name" in attributes and "uri" in attributes:
            location = urlsplit(attributes["uri"])
            if location.scheme in ("", "file"):
                entries.setdefault(attributes["name"], path.parent / unquote(location.path))

    parser = xml.new_parser()
    parser.StartElementHandler = entry
    xml.parse(parser, read_file(path), budget)
    return entries


class Locator:
    def __init__(self, budget: Budget) -> None:
        self._budget = budget
        self._catalogs: dict[Path, dict[str, Path]] = {}

    def locate(self, iri: str, importer: Path) -> Path | None:
        catalog = importer.parent / CATALOG
        if catalog not in self._catalogs and catalog.is_file():
            self._catalogs[catalog] = read_catalog(catalog, self._budget)
        return next((entries[iri] for entries in self._catalogs.values() if iri in entries), None)
