"""Triples from columns that SQLite has joined into text, which come several times faster than rows do."""

from __future__ import annotations

from owl_lite_reasoner.adapters.rdf.triples import Triples

try:
    import cython
except ImportError:
    from owl_lite_reasoner import no_cython as cython  # type: ignore[no-redef]


def add_columns(triples: Triples, count: int, subjects: bytes, predicates: bytes, objects: bytes) -> None:
    s: _Numbers = _Numbers(subjects)
    p: _Numbers = _Numbers(predicates)
    o: _Numbers = _Numbers(objects)
    links = triples.links
    for _ in range(count):
        columns = links[p.take()]
        columns[0].append(s.take())
        columns[1].append(o.take())


class _Numbers:
    def __init__(self, text: bytes) -> None:
        self._text, self._at = text + b",\0", 0

    def take(self) -> cython.longlong:
        number: cython.longlong = 0
        is_negative: cython.bint = self._text[self._at] == 45  # -
        self._at += is_negative
        while 48 <= self._text[self._at] <= 57:  # 0 to 9
            number = 10 * number + self._text[self._at] - 48
            self._at += 1
        if self._text[self._at] != 44:  # ,
            raise ValueError("the quadstore's table objs holds something other than a storid")
        self._at += 1
        return -number if is_negative else number
