"""Regular languages closed under intersection and complement, decided by Brzozowski derivatives."""

import math
from bisect import bisect_right
from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import pairwise
from typing import Any

# An operator and its operands. A set of characters is the code points at which membership flips, ascending.
Language = tuple[Any, ...]

CODE_POINTS = 0x110000
MAX_STATES = 10_000

NONE: Language = ("or", frozenset())
ALL: Language = ("not", NONE)
EMPTY_WORD: Language = ("sequence",)


def characters(flips: Iterable[int]) -> Language:
    return ("characters", tuple(flips))


def word(text: str) -> Language:
    return sequence(*(characters([ord(char), ord(char) + 1]) for char in text))


def sequence(*parts: Language) -> Language:
    flat = [factor for part in parts for factor in (part[1:] if part[0] == "sequence" else [part])]
    return NONE if NONE in flat else flat[0] if len(flat) == 1 else ("sequence", *flat)


def repeat(part: Language, least: int = 0, most: int | None = None) -> Language:
    if most is not None and most < least:
        return NONE
    return EMPTY_WORD if most == 0 else ("repeat", part, 0 if _nullable(part) else least, most)


def complement(language: Language) -> Language:
    return language[1] if language[0] == "not" else ("not", language)


def union(*languages: Language) -> Language:
    parts = frozenset(part for each in languages for part in (each[1] if each[0] == "or" else [each]))
    return ALL if ALL in parts else next(iter(parts)) if len(parts) == 1 else ("or", parts)


def intersection(*languages: Language) -> Language:
    return complement(union(*map(complement, languages)))


def accepts(language: Language, text: str) -> bool:
    for char in text:
        language = _derivative(language, ord(char))
    return _nullable(language)


def words(language: Language, shortest: int = 0, longest: float = math.inf) -> Iterator[str]:
    """The words of those lengths, shortest first."""
    moves = _live_moves(language)
    layers = [{state for state in moves if _nullable(state)}]  # the states with an accepted suffix of each length
    reached = {language} & moves.keys()
    while reached and len(layers) <= longest + 1:
        if language in layers[-1] and len(layers) > shortest:
            yield from _words_of_length(language, moves, layers)
        layers.append({state for state, out in moves.items() if any(to in layers[-1] for _, to in out)})
        reached = {to for state in reached for _, to in moves[state]}


def count(language: Language, limit: int, shortest: int = 0, longest: float = math.inf) -> int:
    """The number of words of those lengths, or `limit` if there are more."""
    moves = _live_moves(language)
    prefixes = {language: 1} if language in moves else {}
    total = length = 0
    seen: dict[frozenset[tuple[Language, int]], int] = {}
    while prefixes and length <= longest and total < limit:
        if length >= shortest:
            # Each live prefix leads to a word of its own, and one longer than the automaton has gone round a cycle.
            if longest == math.inf and (length > len(moves) or total + sum(prefixes.values()) >= limit):
                return limit
            total += sum(number for state, number in prefixes.items() if _nullable(state))
        elif period := length - seen.setdefault(frozenset(prefixes.items()), length):
            length, seen = shortest - 1 - (shortest - 1 - length) % period, {}  # the counts repeat from here on
        longer: dict[Language, int] = {}
        for state, number in prefixes.items():
            for span, to in moves[state]:
                longer[to] = min(limit, longer.get(to, 0) + number * len(span))
        prefixes, length = longer, length + 1
    return min(total, limit)


Moves = dict[Language, list[tuple[range, Language]]]


def _words_of_length(start: Language, moves: Moves, layers: list[set[Language]]) -> Iterator[str]:
    def extensions(prefix: str, state: Language) -> Iterator[tuple[str, Language]]:
        finishing = layers[-2 - len(prefix)]
        return ((prefix + chr(point), to) for span, to in moves[state] if to in finishing for point in span)

    stack: list[Iterator[tuple[str, Language]]] = [iter([("", start)])]
    while stack:
        if (step := next(stack[-1], None)) is None:
            stack.pop()
        elif len(step[0]) == len(layers) - 1:
            yield step[0]
        else:
            stack.append(extensions(*step))


@lru_cache(maxsize=256)
def _live_moves(start: Language) -> Moves:
    """The automaton of derivatives, without the states from which nothing is accepted."""
    moves: Moves = {}
    sources: dict[Language, list[Language]] = {}
    stack = [start]
    while stack:
        if (state := stack.pop()) in moves:
            continue
        if len(moves) > MAX_STATES:
            raise MemoryError(f"the patterns and lengths on one string need more than {MAX_STATES:,} states")
        cuts = sorted({0, CODE_POINTS, *_flips(state)})
        moves[state] = [(range(low, high), _derivative(state, low)) for low, high in pairwise(cuts)]
        for to in {to for _, to in moves[state]}:
            sources.setdefault(to, []).append(state)
            stack.append(to)
    stack = [state for state in moves if _nullable(state)]
    live = set(stack)
    while stack:
        new = set(sources.get(stack.pop(), ())) - live
        live |= new
        stack += new
    return {state: [move for move in moves[state] if move[1] in live] for state in live}


def _nullable(language: Language) -> bool:
    match language:
        case ("sequence", *parts):
            return all(map(_nullable, parts))
        case ("or", parts):
            return any(map(_nullable, parts))
        case ("not", part):
            return not _nullable(part)
        case ("repeat", _, least, _):
            return not least
    return False


def _leading(parts: list[Language]) -> Iterator[tuple[int, Language]]:
    """The factors of a sequence that can supply its first character."""
    for at, part in enumerate(parts):
        yield at, part
        if not _nullable(part):
            return


def _flips(language: Language) -> Iterable[int]:
    """The code points at which the derivative can change."""
    match language:
        case ("sequence", *parts):
            return [flip for _, part in _leading(parts) for flip in _flips(part)]
        case ("or", parts):
            return [flip for part in parts for flip in _flips(part)]
        case ("not" | "repeat", part, *_):
            return _flips(part)
    flips: tuple[int, ...] = language[1]
    return flips


@lru_cache(maxsize=1 << 14)
def _derivative(language: Language, point: int) -> Language:
    match language:
        case ("sequence", *parts):
            return union(*(sequence(_derivative(part, point), *parts[at + 1 :]) for at, part in _leading(parts)))
        case ("or", parts):
            return union(*(_derivative(part, point) for part in parts))
        case ("not", part):
            return complement(_derivative(part, point))
        case ("repeat", part, least, most):
            return sequence(_derivative(part, point), repeat(part, max(least - 1, 0), most and most - 1))
    return EMPTY_WORD if bisect_right(language[1], point) % 2 else NONE
