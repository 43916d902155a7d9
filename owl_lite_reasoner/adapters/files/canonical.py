"""An order and blank-node labels that depend only on what a document says, so that it is always written alike."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from hashlib import blake2b

from owl_lite_reasoner.model.grammar import UNORDERED
from owl_lite_reasoner.model.graphs import post_order
from owl_lite_reasoner.model.terms import Term, Terms

_LONGEST_KEY = 400
_MOST_ROUNDS = 12


def digest(text: str) -> str:
    return blake2b(text.encode(errors="surrogatepass"), digest_size=6).hexdigest()


def bounded(key: str) -> str:
    """A key holds those of its parts, which would take quadratic space for a deep expression."""
    return key if len(key) <= _LONGEST_KEY else key[:_LONGEST_KEY] + digest(key)


def refine(keys: dict[int, str], edges: Iterable[tuple[int | str, str, int]]) -> None:
    """Tell nodes with equal keys apart by their surroundings, by colour refinement. An edge may start at a name."""
    around: defaultdict[int, list[tuple[str, int | str]]] = defaultdict(list)
    for start, label, end in edges:
        around[end].append(("<" + label, start))
        if isinstance(start, int):
            around[start].append((">" + label, end))
    colours: dict[int | str, str] = {node: digest(keys[node]) for node in around}
    for _ in range(_MOST_ROUNDS):
        sizes = Counter(colours.values())
        colours |= {
            node: digest(colours[node] + str(sorted((label, colours.get(other, other)) for label, other in others)))
            for node, others in around.items()
            if sizes[colours[node]] > 1
        }
        if len(set(colours.values())) == len(sizes):
            break

    def neighbours(node: int) -> list[int]:
        return [each for *_, each in sorted((label, colours[n], n) for label, n in around[node] if isinstance(n, int))]

    # Nodes that are still alike are nearly always symmetric. One walk numbers them, so that the choices agree.
    ranks = Counter[str]()
    for node in post_order(sorted(around, key=colours.__getitem__), neighbours):
        ranks[colours[node]] += 1
        keys[node] += f"{colours[node]}{ranks[colours[node]]}"


class BlankLabels(dict[int, str]):
    """They are digests, so that a new blank node does not renumber the others."""

    def __init__(self) -> None:
        self._taken = Counter[str]()

    def give(self, node: int, key: str) -> None:
        self._taken[label := "b" + digest(key)] += 1
        self[node] = label if self._taken[label] == 1 else f"{label}x{self._taken[label]}"


class Order:
    """For some axioms or annotations, and all that they contain."""

    def __init__(self, terms: Terms, roots: Iterable[int]) -> None:
        self._terms, self._labels = terms, BlankLabels()
        self._keys: dict[int, str] = {}
        keys, edges = self._keys, []
        with_anonymous: set[int] = set()
        for id_ in terms.subterms(roots):
            kind, *fields = term = self.term(id_)
            if kind == "AnonymousIndividual":
                keys[id_] = "_"
                with_anonymous.add(id_)
            elif not (operands := terms.operands(id_)):
                keys[id_] = f"<{' '.join(fields)} {kind}"
            else:
                start = len(term) - len(operands)
                keys[id_] = bounded(f"{kind}({term[1:start]}{' '.join([keys[each] for each in term[start:]])})")
                if not with_anonymous.isdisjoint(operands):
                    with_anonymous.add(id_)
                    last = UNORDERED.get(kind, len(operands))
                    edges += [(id_, str(min(at, last)), o) for at, o in enumerate(operands) if o in with_anonymous]
        refine(keys, edges)

    def term(self, id_: int) -> Term:
        """With its operands sorted, if they form a set."""
        term = self._terms[id_]
        if (before := UNORDERED.get(term[0])) is None or len(term) < before + 3:
            return term
        return *term[: before + 1], *sorted(term[before + 1 :], key=self._keys.__getitem__)

    def sorted(self, statements: Iterable[int]) -> list[int]:
        """Declarations first, then by kind. Annotation assertions go by their subject."""
        terms, keys = self._terms, self._keys

        def key(statement: int) -> tuple[bool, str, str, str, str]:
            plain = terms[statement][1] if terms[statement][0] == "Annotated" else statement
            kind, *operands = terms[plain]
            group = terms[operands[0]][0] if kind == "Declaration" else ""
            group = keys[operands[1]] if kind == "AnnotationAssertion" else group
            return kind != "Declaration", kind, group, keys[plain], keys[statement]

        return sorted(statements, key=key)

    def label(self, individual: int) -> str:
        """Of an anonymous individual."""
        if individual not in self._labels:
            self._labels.give(individual, self._keys[individual])
        return self._labels[individual]
