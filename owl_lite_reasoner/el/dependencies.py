"""Finished saturations, read backwards: from an atom to the contexts whose canonical models have it."""

from collections.abc import Collection

from owl_lite_reasoner.el.saturation import Saturation
from owl_lite_reasoner.model.graphs import reachable


class Dependencies:
    def __init__(self, saturations: list[Saturation], atoms: list[int], doubtful: list[int]) -> None:
        self._holders = {saturation: saturation.holders([*atoms, *doubtful]) for saturation in saturations}
        # Their canonical model holds an individual, or is not known to be a model, so it says too little.
        self.doubtful = self.dependents(doubtful)

    def frequency(self, atom: int) -> int:
        return sum(holders.length(atom) for holders in self._holders.values())

    def dependents(self, atoms: Collection[int]) -> set[int]:
        contexts: set[int] = set()
        for saturation, holders in self._holders.items():
            contexts |= reachable((context for atom in atoms for context in holders.items(atom)), saturation.sources)
        return contexts
