"""The profiles of OWL 2 that an ontology is in, and the name of its description logic."""

from collections import defaultdict
from collections.abc import Iterator

from owl_lite_reasoner.budget import Budget
from owl_lite_reasoner.knowledge import limits
from owl_lite_reasoner.model.datatypes.values import DATATYPES
from owl_lite_reasoner.model.graphs import reachable
from owl_lite_reasoner.model.manchester import short_name
from owl_lite_reasoner.model.ontology import Omission, Ontology
from owl_lite_reasoner.model.profiles import PROFILES, breaches
from owl_lite_reasoner.model.terms import BUILT_IN_COUNT, THING, TOP_DATA_PROPERTY
from owl_lite_reasoner.model.vocabulary import OWL, RDF, RDFS, XSD
from owl_lite_reasoner.normal.core import Core
from owl_lite_reasoner.normal.roles import RoleBox

_HIERARCHY = {
    "SubObjectPropertyOf", "EquivalentObjectProperties", "InverseObjectProperties", "SymmetricObjectProperty",
    "TransitiveObjectProperty",
}  # fmt: skip
_NAMED_ONLY = ("ObjectOneOf", "ObjectHasValue", "SameIndividual", "DifferentIndividuals", "Negative")
_BEYOND_THE_MAP = (
    "date",
    "time",
    "gYear",
    "gYearMonth",
    "gMonth",
    "gMonthDay",
    "gDay",
    "duration",
    "dayTimeDuration",
    "yearMonthDuration",
    "ID",
    "IDREF",
    "ENTITY",
)
_EXCLUSIVE = [
    ("Class", "Datatype"),
    ("ObjectProperty", "DataProperty"),
    ("ObjectProperty", "AnnotationProperty"),
    ("DataProperty", "AnnotationProperty"),
]


def profile(ontology: Ontology, budget: Budget) -> dict[str, list[Omission]]:
    """What breaks each profile. All of them lie within DL, so its breaches are theirs too."""
    general = dl_breaches(ontology, budget)
    own = {name: breaches(ontology.terms, budget.polled(ontology.axioms), name) for name in PROFILES}
    return {name: general + _described(ontology, found, budget) for name, found in own.items()} | {"DL": general}


def _described(ontology: Ontology, reasons: dict[int, str], budget: Budget) -> list[Omission]:
    return [Omission(limits.describe(ontology, axiom), reasons[axiom]) for axiom in budget.polled(sorted(reasons))]


def dl_breaches(ontology: Ontology, budget: Budget) -> list[Omission]:
    """Missing declarations do not count, since reading supplies them."""
    terms = ontology.terms
    core = Core(terms, (each for each in ontology.axioms if terms[each][0] in _HIERARCHY), budget)
    core.define_built_in_properties()
    roles = RoleBox(core.role_inclusions, budget)
    faults = limits.non_simple_uses(core, roles, strictly=True)
    defined = {terms[each][1] for each in ontology.axioms if terms[each][0] == "DatatypeDefinition"}
    for id_ in budget.polled(terms.subterms(ontology.axioms)):
        kind, *fields = terms[id_]
        datatype = fields[1] if kind == "Literal" else fields[0] if kind == "Datatype" else None
        if (
            datatype
            and (kind == "Literal" or id_ not in defined)
            and DATATYPES.get(datatype, "date") in _BEYOND_THE_MAP
        ):
            faults[id_] = f"{short_name(datatype)} is not in OWL 2's datatype map"
        elif TOP_DATA_PROPERTY in terms.operands(id_)[: 1 if kind == "SubDataPropertyOf" else None]:
            faults[id_] = "owl:topDataProperty can only be a super-property"
        elif kind.startswith(_NAMED_ONLY) and any(terms[each][0] == "AnonymousIndividual" for each in fields):
            faults[id_] = "an anonymous individual cannot stand here"
    reasons = limits.axioms_with(terms, faults, ontology.axioms)
    reasons |= dict.fromkeys(_irregular_chains(core, budget), "the property chains are not regular")
    unread = [each for each in ontology.omissions if not each.axiom.startswith("Import:")]
    return [*unread, *_entity_breaches(ontology), *_described(ontology, reasons, budget)]


def _irregular_chains(core: Core, budget: Budget) -> Iterator[int]:
    """Section 11.2 of the Structural Specification wants a strict order with a chain's links below what it implies.

    The implied property itself may be the first link or the last. No property may lie below a sub-property of its own.
    A property and its inverse have one place in the order.
    """
    parents: defaultdict[int, list[int]] = defaultdict(list)
    greater: defaultdict[int, list[int]] = defaultdict(list)
    chains: defaultdict[int, list[tuple[set[int], int]]] = defaultdict(list)
    for chain, sup, axiom in core.role_inclusions:
        if len(chain) == 1:
            parents[chain[0] // 2].append(sup // 2)
        elif chain != (sup, sup):
            links = chain[1:] if chain[0] == sup else chain[:-1] if chain[-1] == sup else chain
            lesser = {role // 2 for role in links}
            chains[sup // 2].append((lesser, axiom))
            for each in lesser:
                greater[each].append(sup // 2)
    for implied, found in chains.items():
        budget.poll()
        barred = reachable(reachable([implied], parents.__getitem__), greater.__getitem__)
        yield from (axiom for lesser, axiom in found if not lesser.isdisjoint(barred))


def _entity_breaches(ontology: Ontology) -> Iterator[Omission]:
    terms, signature = ontology.terms, ontology.signature
    for first, second in _EXCLUSIVE:
        for iri in sorted({*map(terms.iri, signature[first])} & {*map(terms.iri, signature[second])}):
            yield Omission(f"<{iri}>", f"it is both a {first} and a {second}")
    for kind in ("Class", "ObjectProperty", "DataProperty", "NamedIndividual"):
        for entity in signature[kind]:
            if entity >= BUILT_IN_COUNT and terms.iri(entity).startswith((OWL, RDF, RDFS, XSD)):
                yield Omission(f"<{terms.iri(entity)}>", f"reserved vocabulary cannot name a {kind}")


def logic_name(ontology: Ontology, is_el: bool, is_ql: bool) -> str:
    terms = ontology.terms
    parts = terms.subterms(ontology.axioms)
    kinds = {terms[each][0] for each in parts}

    def uses(*names: str) -> bool:
        return not kinds.isdisjoint(names)

    counts = [
        terms[each] for each in parts if terms[each][0].startswith("Object") and terms[each][0].endswith("Cardinality")
    ]
    is_r = uses(
        "ObjectPropertyChain",
        "ObjectHasSelf",
        "DisjointObjectProperties",
        *(f"{each}ObjectProperty" for each in ("Reflexive", "Irreflexive", "Asymmetric")),
    )
    hierarchy = uses(
        "SubObjectPropertyOf", "EquivalentObjectProperties", "SubDataPropertyOf", "EquivalentDataProperties"
    )
    nominals, transitive = uses("ObjectOneOf", "ObjectHasValue"), uses("TransitiveObjectProperty")
    data = "(D)" * uses("DataProperty")
    if is_el:
        is_rich = (
            nominals
            or data
            or uses("DisjointClasses", "ObjectPropertyRange", "ObjectHasSelf", "ReflexiveObjectProperty")
        )
        return f"EL++{data}" if is_rich else "EL" + "H" * hierarchy + "+" * (is_r or transitive)
    if is_ql:
        return "DL-Lite_R" + data
    inverses = uses(
        "ObjectInverseOf", "InverseObjectProperties", "SymmetricObjectProperty", "InverseFunctionalObjectProperty"
    )
    functional = uses("FunctionalObjectProperty", "InverseFunctionalObjectProperty", "FunctionalDataProperty")
    unqualified = counts or uses("DataMinCardinality", "DataMaxCardinality", "DataExactCardinality")
    counting = "Q" if any(term[3] != THING for term in counts) else "N" if unqualified else "F" * functional
    base = "SR" if is_r else ("S" if transitive else "ALC") + "H" * hierarchy
    return base + "O" * nominals + "I" * inverses + counting + data
