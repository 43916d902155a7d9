"""Prefixed names, in a form that all syntaxes accept."""

import re
from collections.abc import Callable, Mapping

from owl_lite_reasoner.adapters.files.document import bracketed

_PREFIX = re.compile(r"(?:[A-Za-z](?:[\w.-]*[\w-])?)?", re.ASCII)
_LOCAL = re.compile(r"\w(?:[\w.-]*[\w-])?", re.ASCII)
_NAMESPACE = re.compile(r'[A-Za-z][A-Za-z0-9+.-]*:[^\x00-\x20<>"{}|^`\\]*')


def usable(prefixes: Mapping[str, str]) -> dict[str, str]:
    return {
        name: iri for name, iri in sorted(prefixes.items()) if _PREFIX.fullmatch(name) and _NAMESPACE.fullmatch(iri)
    }


class Names(dict[str, str]):
    """The spelling of each IRI: by the longest namespace that fits, or else `in_full`."""

    def __init__(self, prefixes: Mapping[str, str], in_full: Callable[[str], str] = bracketed) -> None:
        self.prefixes, self._in_full = usable(prefixes), in_full
        self._by_namespace = {iri: name for name, iri in reversed(self.prefixes.items())}
        self._lengths = sorted(set(map(len, self._by_namespace)), reverse=True)

    def __missing__(self, iri: str) -> str:
        for length in self._lengths:
            if (prefix := self._by_namespace.get(iri[:length])) is not None and _LOCAL.fullmatch(iri, length):
                return self.setdefault(iri, f"{prefix}:{iri[length:]}")
        return self.setdefault(iri, self._in_full(iri))
