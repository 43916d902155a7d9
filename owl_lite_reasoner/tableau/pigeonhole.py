"""The counting argument that case splits need exponential time for: n disjunctions cannot share fewer than n holes.

A hole is a set of disjuncts of which no two can hold.
"""


def has_room(pigeons: list[list[int]], rivals: list[set[int] | None]) -> bool:
    """A pigeon lists its disjuncts. `rivals` has those that each excludes, or None for one that cannot hold."""
    return _can_match(_holes(pigeons, rivals))


def _holes(pigeons: list[list[int]], rivals: list[set[int] | None]) -> list[list[int]]:
    """Put each possible disjunct into the first hole that has only its rivals. Return the holes of each pigeon."""
    excluded = {disjunct: each for disjunct, each in enumerate(rivals) if each is not None}
    for disjunct, others in excluded.items():
        for other in excluded.keys() & others:
            excluded[other].add(disjunct)
    admitted: list[set[int]] = []  # by hole: the rivals of all that are in it
    choices = []
    for pigeon in pigeons:
        holes = []
        for disjunct in sorted(excluded.keys() & pigeon):
            hole = next((at for at, each in enumerate(admitted) if disjunct in each), len(admitted))
            if hole == len(admitted):
                admitted.append(excluded[disjunct].difference(pigeon))
            admitted[hole] &= excluded[disjunct].difference(pigeon)
            holes.append(hole)
        choices.append(holes)
    return choices


def _can_match(choices: list[list[int]]) -> bool:
    """Whether each pigeon can have one of its holes to itself, by augmenting paths."""
    owners: dict[int, int] = {}
    for newcomer in range(len(choices)):
        came_from = dict.fromkeys(choices[newcomer], -1)
        queue = list(came_from)
        for hole in queue:
            if hole not in owners:
                break
            for other in choices[owners[hole]]:
                if other not in came_from:
                    came_from[other] = hole
                    queue.append(other)
        else:
            return False
        while hole >= 0:
            owners[hole] = owners.get(came_from[hole], newcomer)
            hole = came_from[hole]
    return True
