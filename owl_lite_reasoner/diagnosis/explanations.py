"""Justifications, arranged so that they read as an argument."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice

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
    terms, about = ontology.terms, subjects(ontology, axiom)
    kind = terms[axiom][0]
    word = (
        describe(ontology, terms[axiom][1])
        if kind.endswith("PropertyAssertion")
        else _WORDS.get(kind.removeprefix("Object").removeprefix("Data"), "")
    )
    if not about:
        return
    roles: dict[int, int] = {}  # for each part of a filler, the property of the outermost restriction around it
    for each in reversed(terms.subterms([axiom])):
        if each in roles:
            for operand in terms.operands(each):
                roles.setdefault(operand, roles[each])
        elif terms[each][0].endswith(("ValuesFrom", "HasValue", "Cardinality")):
            *_, role, filler = terms[each]
            roles.setdefault(filler, role)
    subject, sort = describe(ontology, about[0]), terms[about[0]][0]
    for other in _entities(ontology, [axiom]):
        if other != about[0] and (terms[other][0] == sort or not terms[other][0].endswith("Property")):
            yield subject, describe(ontology, roles[other]) if other in roles else word, describe(ontology, other)


_WORDS = {
    "SubClassOf": "is a", "EquivalentClasses": "is a", "ClassAssertion": "is a", "DisjointClasses": "disjoint",
    "PropertyDomain": "domain", "PropertyRange": "range", "SubObjectPropertyOf": "implies", "InverseObjectProperties": "inverse",
    "SameIndividual": "same", "DifferentIndividuals": "different",
}  # fmt: skip
