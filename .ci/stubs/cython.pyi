"""How mypy is to read the part of Cython's pure-Python mode that the hot loops use."""

import builtins
from contextlib import AbstractContextManager
from typing import Any, TypeAlias, TypeVar

_T = TypeVar("_T")

compiled: bool
nogil: AbstractContextManager[None]
int: TypeAlias = builtins.int
longlong: TypeAlias = builtins.int
bint: TypeAlias = bool

def cclass(definition: _T) -> _T: ...
def cfunc(definition: _T) -> _T: ...
def ccall(definition: _T) -> _T: ...
def final(definition: _T) -> _T: ...
def inline(definition: _T) -> _T: ...
def declare(type_: type[_T], value: Any = ..., visibility: str = ...) -> _T: ...
