"""XPath's fn:matches, fn:replace and fn:tokenize, and its patterns in the syntax of the engines that run them."""

import re
from collections.abc import Callable
from functools import lru_cache
from typing import Any, NamedTuple

from owl_lite_reasoner.model.datatypes.characters import XML_CHARACTERS, all_but
from owl_lite_reasoner.model.datatypes.cuts import Cuts
from owl_lite_reasoner.model.datatypes.patterns import PatternError, Tree, read_xpath, unusable

MAX_SECONDS = 1  # for one string, since backtracking can take exponential time
_MAX_SIZE = 1_000_000  # of a pattern whose counted repeats are written out, as an engine does to compile it


class Syntax(NamedTuple):
    """What differs between engines. A back-reference to a group that took no part matches the empty string."""

    end: str
    line_start: str = r"(?:^|(?<=\n)(?=[\s\S]))"
    line_end: str = r"(?:(?=\n)|(?<!\n)(?![\s\S]))"
    backreference: str | None = None


PYTHON = Syntax(r"\Z", backreference=r"(?({0})(?{1}:\{0}))")


def matches(text: str, pattern: str, flags: str = "") -> bool:
    return search(translate(pattern, flags), text, pattern)


def search(translated: str, text: str, pattern: str = "") -> bool:
    """For what `translate` gives. The original `pattern` is for the message if that fails."""
    return _limited(pattern or translated, _compiled(translated).search, text) is not None


def replace(text: str, pattern: str, replacement: str, flags: str = "") -> str:
    compiled = _separator(pattern, flags)
    parts = [replacement] if "q" in flags else _template(replacement, compiled.groups)

    def expand(match: re.Match[str]) -> str:
        return "".join(part if isinstance(part, str) else match[part] or "" for part in parts)

    return str(_limited(pattern, compiled.sub, expand, text))


def tokenize(text: str, pattern: str, flags: str = "") -> list[str]:
    compiled = _separator(pattern, flags)
    return list(_limited(pattern, compiled.split, text)[:: compiled.groups + 1]) if text else []


@lru_cache(maxsize=256)
def translate(pattern: str, flags: str = "", syntax: Syntax = PYTHON) -> str:
    """Characters are listed and the flags are worked in, so that an engine's own idea of either plays no part."""

    def written(tree: Tree) -> str:
        match tree:
            case ("characters", members):
                return _class(members)
            case ("sequence", *parts):
                return "".join(map(written, parts))
            case ("or", *parts):
                return f"(?:{'|'.join(map(written, parts))})"
            case ("repeat", part, least, most, is_reluctant):
                atom = written(part) if part[0] in ("characters", "group", "or") else f"(?:{written(part)})"
                counted = f"{{{least},{'' if most is None else most}}}"
                return atom + {"{0,}": "*", "{1,}": "+", "{0,1}": "?"}.get(counted, counted) + "?" * bool(is_reluctant)
            case ("group", part):
                return f"({written(part)})"
            case ("backreference", number):
                if not syntax.backreference:
                    raise unusable(pattern, "this database has no back-references like XPath's")
                return syntax.backreference.format(number, "i" * ("i" in flags))
            case ("^",):
                return syntax.line_start if "m" in flags else "^"
        return syntax.line_end if "m" in flags else syntax.end

    tree = read_xpath(pattern, flags)
    if _size(tree) > _MAX_SIZE:
        raise unusable(pattern, "it is too large once its repeats are written out")
    return written(tree)


def _size(tree: Tree) -> int:
    match tree:
        case ("characters", members):
            return 1 + len(members) // 2
        case ("repeat", part, least, most, _):
            return _size(part) * (int(least) + 1) + int(most or 0) // 1000
        case ("sequence" | "or" | "group", *parts):
            return 1 + sum(map(_size, parts))
    return 1


def _class(members: Cuts) -> str:
    if len(members) == 2 and members[1] - members[0] == 1:
        return _escaped(members[0])
    if not members:
        return r"[^\s\S]"
    if members == XML_CHARACTERS:
        return r"[\s\S]"
    is_negated = members[-1] == XML_CHARACTERS[-1] and bool(others := all_but(members))
    cuts = others if is_negated else members
    spans = zip(cuts[::2], cuts[1::2], strict=True)
    listed = (_escaped(start) + f"-{_escaped(end - 1)}" * (end - start > 1) for start, end in spans)
    return f"[{'^' * is_negated}{''.join(listed)}]"


def _escaped(point: int) -> str:
    char = chr(point)
    if not char.isascii() or char.isalnum() or char == " ":
        return char
    return "\\" + char if char.isprintable() else {"\n": r"\n", "\r": r"\r", "\t": r"\t"}.get(char, char)


@lru_cache(maxsize=256)
def _compiled(translated: str) -> Any:
    import regex

    return regex.compile(translated, regex.VERSION0)


def _limited(pattern: str, function: Callable[..., Any], *arguments: Any) -> Any:
    try:
        return function(*arguments, timeout=MAX_SECONDS)
    except TimeoutError:
        raise unusable(pattern, f"it takes more than {MAX_SECONDS} s on one string") from None


def _separator(pattern: str, flags: str) -> Any:
    if matches("", pattern, flags):
        raise unusable(pattern, "it matches the empty string, which replace and tokenize do not allow")
    return _compiled(translate(pattern, flags))


def _template(replacement: str, groups: int) -> list[str | int]:
    """Texts, and the numbers of groups."""
    parts: list[str | int] = []
    for token in re.findall(r"(?s)\\[\\$]|\$[0-9]+|.", replacement):
        if token in ("\\", "$"):
            raise PatternError(f'the replacement "{replacement}" cannot be used: a literal {token} needs a backslash')
        if token[0] != "$":
            parts.append(token[-1])
            continue
        # The number ends before the digit that would take it past the last group.
        end = 2
        while end < len(token) and int(token[1 : end + 1]) <= max(groups, 9):
            end += 1
        number = int(token[1:end])
        parts += [number if number <= groups else "", token[end:]]
    return parts
