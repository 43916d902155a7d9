"""An indexed store of facts with one or two places. It only grows."""

from __future__ import annotations

from typing import Any

try:
    import cython
except ImportError:
    from owl_lite_reasoner import no_cython as cython  # type: ignore[no-redef]

Row = tuple[Any, Any, Any]  # a subject, an object (None for a class), and where the fact came from

_NO_ROWS: list[Any] = []


class Relation:
    """Each index is made when it is first needed, since most joins go one way."""

    def __init__(self) -> None:
        self.rows: list[Any] = []
        self._by_subject: dict[Any, Any] = {}
        self._by_object: dict[Any, Any] = {}
        self._subjects_indexed = self._objects_indexed = 0  # how many rows are in each

    def add(self, row: tuple[Any, ...]) -> cython.int:
        self.rows.append(row)
        return 0

    def candidates(self, subject: Any, object_: Any) -> list[Any]:
        """A short list with all the rows that match, and perhaps others. None matches anything."""
        found: list[Any] = self.rows
        if subject is not None:
            while self._subjects_indexed < len(self.rows):
                row = self.rows[self._subjects_indexed]
                _insert(self._by_subject, row[0], row)
                self._subjects_indexed += 1
            found = self._by_subject.get(subject, _NO_ROWS)
        if object_ is None or len(found) < 2:
            return found
        while self._objects_indexed < len(self.rows):
            row = self.rows[self._objects_indexed]
            _insert(self._by_object, row[1], row)
            self._objects_indexed += 1
        others: list[Any] = self._by_object.get(object_, _NO_ROWS)
        return others if len(others) < len(found) else found


@cython.cfunc
@cython.inline
def _insert(index: dict[Any, Any], key: Any, row: tuple[Any, ...]) -> None:
    rows: list[Any] | None = index.get(key)
    if rows is None:
        index[key] = [row]
    else:
        rows.append(row)
