"""Justifications, arranged so that they read as an argument."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import combinations, islice

from owl_lite_reasoner.budget import Budget
from owl_lite_reasoner.diagnosis.justifications import Justifier
from owl_lite_reasoner.el.proofs import prove
from owl_lite_reasoner.knowledge.base import Task, stage
from owl_lite_reasoner.knowledge.limits import describe
from owl_lite_reasoner.model.grammar import ENTITIES
from owl_lite_reasoner.model.ontology import Ontology
from owl_lite_reasoner.model.terms import BUILT_IN_COUNT, NOTHING, THING, Terms

_CONFLICT_SECONDS = 10
_LONGEST_LIST = 20  # members
_LONGEST_PATH = 4  # constructors in the label of a link
_LONGEST_PROVED = 60  # axioms
_LARGEST_PROVED = 1000  # terms


@dataclass(frozen=True)
class Explanation:
    """Axioms in Manchester syntax that entail the conclusion, and no longer do if any one is taken away."""

    conclusion: str
    axioms: tuple[str, ...]
    depths: tuple[int, ...]  # an axiom is one deeper than the one that brings up what it is about
    steps: tuple[str, ...]  # a proof, if the rules of EL give one
    links: tuple[tuple[str, str, str], ...]  # the names that the axioms connect, and how, for a diagram

    def __str__(self) -> str:
        return "\n".join("  " * depth + axiom for depth, axiom in zip(self.depths, self.axioms, strict=True))


def contradiction(ontology: Ontology) -> int:
    return ontology.terms.add("SubClassOf", THING, NOTHING)


def explain(justifier: Justifier, conclusion: Sequence[int], most: int = 1) -> list[Explanation]:
    return [arranged(justifier.task, each, conclusion) for each in islice(justifier.justifications(conclusion), most)]


def conflict(task: Task) -> str:
    """A message for an inconsistent ontology, which names the axioms and the individuals at fault."""
    base = task.base.inconsistent_part or task.base
    try:
        return _conflict(Task(base, Budget(min(_CONFLICT_SECONDS, task.budget.remaining()))))
    except TimeoutError:
        about = _about(base.ontology, base.suspects())
        return f"the ontology is inconsistent{about}; finding the axioms at fault took too long"


def _about(ontology: Ontology, entities: list[int]) -> str:
    individuals = [each for each in entities if ontology.terms[each][0] == "NamedIndividual"]
    return f" (about {', '.join(describe(ontology, each) for each in individuals)})" if individuals else ""


@stage
def _conflict(task: Task) -> str:
    ontology = task.ontology
    stated = next(Justifier(task).justifications([contradiction(ontology)]), [])
    axioms = [_shortened(ontology.terms, axiom, stated) for axiom in stated]
    lines = ["  " * (depth + 1) + describe(ontology, axiom) for depth, axiom in _outline(ontology, axioms, [])]
    about = _about(ontology, _entities(ontology, axioms))
    return "\n".join([f"the ontology is inconsistent, as these axioms{about} cannot all hold:", *lines])


def _shortened(terms: Terms, axiom: int, axioms: list[int]) -> int:
    """A long list of different individuals, as far as the other axioms mention them."""
    if terms[axiom][0] != "DifferentIndividuals" or len(terms[axiom]) <= _LONGEST_LIST:
        return axiom
    members = set(terms.subterms(each for each in axioms if each != axiom)).intersection(terms[axiom][1:])
    return terms.add_set("DifferentIndividuals", members) if len(members) > 1 else axiom


def arranged(task: Task, axioms: list[int], conclusion: Sequence[int]) -> Explanation:
    ontology, polled = task.ontology, task.budget.polled
    outline = list(polled(_outline(ontology, axioms, conclusion)))
    narrowed = _narrowed(ontology.terms, axioms, conclusion)
    is_inconsistency = list(conclusion) == [contradiction(ontology)]
    return Explanation(
        "the ontology is inconsistent"
        if is_inconsistency
        else "; ".join(describe(ontology, each) for each in polled(conclusion)),
        tuple(describe(ontology, axiom) for _, axiom in polled(outline)),
        tuple(depth for depth, _ in outline),
        tuple(polled(_steps(task, narrowed, conclusion))),
        tuple(dict.fromkeys(polled(link for _, axiom in outline for link in _links(ontology, narrowed[axiom])))),
    )


def _narrowed(terms: Terms, axioms: list[int], conclusion: Sequence[int]) -> dict[int, int]:
    """Each axiom without the disjoint or equivalent classes that nothing else mentions, as they play no part."""
    uses = Counter(operand for each in terms.subterms([*axioms, *conclusion]) for operand in terms.operands(each))
    narrowed = {axiom: axiom for axiom in axioms}
    for axiom in axioms:
        kind, *members = terms[axiom]
        if kind in ("DisjointClasses", "EquivalentClasses"):
            kept = [each for each in members if uses[each] > 1 or each < BUILT_IN_COUNT or terms[each][0] != "Class"]
            if len(kept) > 1:
                narrowed[axiom] = terms.add(kind, *kept)
    return narrowed


def _entities(ontology: Ontology, roots: Sequence[int]) -> list[int]:
    return [
        each
        for each in ontology.terms.subterms(roots)
        if each >= BUILT_IN_COUNT and ontology.terms[each][0] in ENTITIES
    ]


def subjects(ontology: Ontology, axiom: int) -> list[int]:
    """The entities that an axiom is about."""
    kind, *operands = ontology.terms[axiom]
    if kind.endswith("Assertion"):
        return operands[1:2]
    if kind.startswith(("Equivalent", "Disjoint", "Same", "Different", "Inverse")):
        return [each for each in operands if ontology.terms[each][0] in ENTITIES] or _entities(ontology, operands)
    return _entities(ontology, operands[:1])


def _outline(ontology: Ontology, axioms: list[int], conclusion: Sequence[int]) -> Iterator[tuple[int, int]]:
    """Depth first from the conclusion's subject, leaving an axiom about several entities until they have all come up."""
    ordered = sorted(axioms, key=lambda axiom: (not ontology.terms[axiom][0].endswith("Assertion"), axiom))
    left = {axiom: place for place, axiom in enumerate(ordered)}
    mentioned = {subject for each in conclusion for subject in subjects(ontology, each)}
    by_subject = defaultdict(list)
    for axiom in axioms:
        for subject in subjects(ontology, axiom):
            by_subject[subject].append(axiom)

    def about(entities: set[int], depth: int) -> list[tuple[int, int]]:
        ready = {each for entity in entities for each in by_subject[entity] if each in left}
        return [(depth, each) for each in sorted(ready, key=left.__getitem__, reverse=True)]

    stack, unconnected = about(mentioned, 0), (each for each in ordered if each in left)
    while left:
        depth, axiom = stack.pop() if stack else (0, next(unconnected))
        if axiom not in left:
            continue
        term = ontology.terms[axiom]
        if not (stack and term[0] == "DisjointClasses" and len(mentioned.intersection(term[1:])) < 2):
            del left[axiom]
            yield depth, axiom
            new = set(_entities(ontology, [axiom])) - mentioned
            mentioned |= new
            stack += about(new, depth + 1)


def _steps(task: Task, narrowed: dict[int, int], conclusion: Sequence[int]) -> Iterator[str]:
    ontology, terms = task.ontology, task.ontology.terms
    stated = {narrow: axiom for axiom, narrow in narrowed.items()}
    axioms = list(stated)
    is_long = len(axioms) > _LONGEST_PROVED or len(terms.subterms([*axioms, *conclusion])) > _LARGEST_PROVED
    if is_long or len(conclusion) != 1:
        return
    match terms[conclusion[0]]:
        case ("SubClassOf", sub, sup):
            individuals = [each for each in _entities(ontology, axioms) if terms[each][0] == "NamedIndividual"]
            goals = [
                (sub, sup),
                *((terms.add("ObjectOneOf", each), sup) for each in individuals if sup == NOTHING and sub == THING),
            ]
        case ("ClassAssertion", class_, individual):
            goals = [(terms.add("ObjectOneOf", individual), class_)]
        case ("ObjectPropertyAssertion", role, subject, object_):
            goals = [(terms.add("ObjectOneOf", subject), terms.add("ObjectHasValue", role, object_))]
        case _:
            return
    steps = next(filter(None, (prove(terms, axioms, goal, task.budget) for goal in goals)), [])
    numbers = {step.conclusion: number for number, step in enumerate(steps, 1)}
    for (sub, sup), rule, premises, axiom in steps:
        fact = ("ClassAssertion", sup, terms[sub][1]) if terms[sub][0] == "ObjectOneOf" else ("SubClassOf", sub, sup)
        text, sources = (
            describe(ontology, terms.add(*fact)),
            [str(numbers[each]) for each in premises if each in numbers],
        )
        reason = rule
        if axiom is not None:
            used = describe(ontology, stated[axiom])
            reason = "stated" if used == text else f"{rule} {used}"
        yield f"{numbers[sub, sup]}. {text}   [{'from ' * bool(sources)}{', '.join(sources)}{'; ' * bool(sources)}{reason}]"


def _links(ontology: Ontology, axiom: int) -> Iterator[tuple[str, str, str]]:
    terms, name = ontology.terms, partial(describe, ontology)
    kind, *operands = terms[axiom]
    word = _WORDS.get(kind.removeprefix("Object").removeprefix("Data"))
    if kind.endswith("PropertyAssertion"):
        yield name(operands[1]), "not " * kind.startswith("Negative") + name(operands[0]), name(operands[2])
    elif kind == "DisjointUnion":
        yield from ((name(operands[0]), "is either", name(each)) for each in operands[1:])
    elif word in ("disjoint", "different"):
        yield from ((name(a), word, name(b)) for a, b in islice(combinations(operands, 2), _LONGEST_LIST))
    elif word is not None:
        if kind == "EquivalentClasses":
            operands.sort(key=lambda each: terms[each][0] != "Class")
        subject, *others = operands[::-1] if kind == "ClassAssertion" else operands
        if terms[subject][0] not in ENTITIES and kind.endswith(("ClassOf", "Classes")):
            others.append(subject)  # an expression has a box of its own, with links to its parts
        source = name(subject)
        for other in others:
            for path, end in _ends(ontology, other, (word,) if word else ()):
                is_bare = set(path) <= {"not", "either", "both"}
                if end != subject:
                    yield source, " ".join(("is", *(path or ["a"])) if is_bare else path), name(end)


def _ends(ontology: Ontology, class_: int, start: tuple[str, ...]) -> Iterator[tuple[tuple[str, ...], int]]:
    """The names in an expression, each with the words that lead to it, such as `eats only` and `not`."""
    stack, seen = [(start, class_)], set[object]()
    while stack:
        path, current = stack.pop()
        kind, *fields = ontology.terms[current]
        kind = kind.removeprefix("Object").removeprefix("Data")
        if kind not in _CONSTRUCTORS or len(path) >= _LONGEST_PATH:
            yield path, current
        elif (path, current) not in seen and len(seen) < _LARGEST_PROVED:
            seen.add((path, current))
            word = _CONSTRUCTORS[kind]
            if kind.endswith(("ValuesFrom", "HasValue", "Cardinality")):
                *number, role, filler = fields
                counted = map(str, number if kind.endswith("Cardinality") else ())
                stack.append(((*path, " ".join([describe(ontology, role), word, *counted])), filler))
            else:
                # What holds of an intersection holds of its parts, unless it is denied, counted or one choice of several.
                is_plain = word == "both" and all(each.endswith(("some", "only", "domain", "range")) for each in path)
                stack += [(path if is_plain else (*path, word), each) for each in reversed(fields)]


_CONSTRUCTORS = {
    "IntersectionOf": "both", "UnionOf": "either", "ComplementOf": "not", "SomeValuesFrom": "some", "AllValuesFrom": "only",
    "HasValue": "value", "MinCardinality": "min", "MaxCardinality": "max", "ExactCardinality": "exactly",
}  # fmt: skip
_WORDS = {
    "SubClassOf": "", "EquivalentClasses": "", "ClassAssertion": "", "DisjointClasses": "disjoint",
    "PropertyDomain": "domain", "PropertyRange": "range", "SubObjectPropertyOf": "implies", "InverseObjectProperties": "inverse",
    "SameIndividual": "same", "DifferentIndividuals": "different", "SubDataPropertyOf": "implies",
    "EquivalentObjectProperties": "same", "EquivalentDataProperties": "same",
    "DisjointObjectProperties": "disjoint", "DisjointDataProperties": "disjoint",
}  # fmt: skip
