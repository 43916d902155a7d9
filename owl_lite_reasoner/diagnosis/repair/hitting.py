"""The minimal hitting sets of some sets of axioms, cheapest first."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from heapq import heappop, heappush
from itertools import count

from owl_lite_reasoner.budget import Budget
from owl_lite_reasoner.model.graphs import leaders

Axioms = frozenset[int]
Weight = Callable[[int], int]


def hitting_sets(conflicts: Sequence[Axioms], cost: Weight, reluctance: Weight, budget: Budget) -> Iterator[Axioms]:
    """The costs are positive. Among sets of one cost, those with less reluctance tend to come first.

    Conflicts that share no axiom are solved apart, as a search through their combinations would be exponential.
    """
    if not all(conflicts):
        return
    searches = [_connected(group, cost, reluctance, budget) for group in _groups(conflicts)]
    found = [[next(search)] for search in searches]
    first = (0,) * len(searches)
    queue, seen = [(0, 0, first)], {first}
    while queue:
        extra_cost, extra_reluctance, choices = heappop(queue)  # beyond those of the first
        yield Axioms().union(*(each[choice] for each, choice in zip(found, choices, strict=True)))
        for at, choice in enumerate(choices):
            if choice + 1 == len(found[at]) and (more := next(searches[at], None)):
                found[at].append(more)
            changed = (*choices[:at], choice + 1, *choices[at + 1 :])
            if choice + 1 < len(found[at]) and changed not in seen:
                seen.add(changed)
                old, new = found[at][choice : choice + 2]
                costlier, more_reluctant = (sum(map(each, new)) - sum(map(each, old)) for each in (cost, reluctance))
                heappush(queue, (extra_cost + costlier, extra_reluctance + more_reluctant, changed))


def _groups(conflicts: Sequence[Axioms]) -> Iterable[list[Axioms]]:
    leader, groups = leaders(conflicts), defaultdict(list)
    for conflict in conflicts:
        groups[leader.get(min(conflict), min(conflict))].append(conflict)
    return groups.values()


def _connected(conflicts: list[Axioms], cost: Weight, reluctance: Weight, budget: Budget) -> Iterator[Axioms]:
    """A* search. A node has chosen some axioms, and has ruled out those that its elder siblings chose."""
    order = count()
    queue = [(0, 0, 0, next(order), Axioms(), sorted(conflicts, key=len))]
    while queue:
        budget.poll()
        *_, chosen, missed = heappop(queue)
        if not missed:
            yield chosen
            continue
        ruled_out: set[int] = set()
        # The commonest first: once it is ruled out, more conflicts are disjoint, and the estimate is closer.
        for axiom in sorted(missed[0], key=lambda axiom: (sum(axiom not in each for each in missed), axiom)):
            more, rest = chosen | {axiom}, sorted((each - ruled_out for each in missed if axiom not in each), key=len)
            ruled_out.add(axiom)
            if all(rest) and _is_irredundant(more, conflicts):
                least = sum(map(cost, more)) + _least_cost(rest, cost)
                heappush(queue, (least, -len(more), sum(map(reluctance, more)), next(order), more, rest))


def _is_irredundant(chosen: Axioms, conflicts: list[Axioms]) -> bool:
    """Whether each axiom is the only one that hits some conflict."""
    return len({hit for each in conflicts if len(hit := each & chosen) == 1}) == len(chosen)


def _least_cost(conflicts: list[Axioms], cost: Weight) -> int:
    """Disjoint conflicts need an axiom each."""
    used: set[int] = set()
    total = 0
    for conflict in conflicts:
        if used.isdisjoint(conflict):
            used |= conflict
            total += min(map(cost, conflict))
    return total
