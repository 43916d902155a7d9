"""Stands in for the `cython` module when the hot loops run interpreted, so that Cython is needed only to build."""

from contextlib import nullcontext
from typing import Any, TypeVar

_T = TypeVar("_T")

compiled = False
int = longlong = Py_ssize_t = bint = None


def _unchanged(definition: _T) -> _T:
    return definition


cclass = cfunc = ccall = final = inline = _unchanged
nogil = nullcontext()


def cast(type_: Any, value: Any) -> Any:
    return value


def declare(type_: Any, value: Any = None, visibility: str = "") -> Any:
    return value
