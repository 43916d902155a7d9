"""Finds the axioms that the engines use only in part."""

from collections.abc import Mapping

from owl_lite_reasoner.model.causes import Cause
from owl_lite_reasoner.model.manchester import render, short_name
from owl_lite_reasoner.model.ontology import Omission, Ontology
from owl_lite_reasoner.model.terms import Terms
from owl_lite_reasoner.normal.core import BUILT_IN, Core
from owl_lite_reasoner.normal.forms import NormalForms
from owl_lite_reasoner.normal.roles import RoleBox

_NEED_SIMPLE_ROLES = {
    "ObjectHasSelf", "FunctionalObjectProperty", "InverseFunctionalObjectProperty", "IrreflexiveObjectProperty",
    "AsymmetricObjectProperty", "DisjointObjectProperties",
    "ObjectMinCardinality", "ObjectMaxCardinality", "ObjectExactCardinality",
}  # fmt: skip


def beyond_all_engines(core: Core, forms: NormalForms, axioms: list[int], used_tableau: bool) -> dict[int, str]:
    """The reason for each axiom."""
    roles = forms.roles
    reasons = dict.fromkeys(core.redefined, Cause.REDEFINED_DATATYPE.reason())
    reasons |= dict.fromkeys(roles.irregular, Cause.IRREGULAR_CHAINS.reason())
    if roles.oversized and (used_tableau or not _composition_is_complete(core, forms)):
        reasons |= dict.fromkeys(roles.oversized, Cause.OVERSIZED_CHAINS.reason())
    counts = forms.selves or forms.at_most or forms.at_least or forms.disjoint_roles
    return reasons | axioms_with(
        core.terms, core.ranges.faults | (non_simple_uses(core, roles) if counts else {}), axioms
    )


def as_omissions(ontology: Ontology, reasons: Mapping[int, str]) -> list[Omission]:
    return [Omission(describe(ontology, axiom), reasons[axiom]) for axiom in sorted(reasons)]


def describe(ontology: Ontology, term: int) -> str:
    if term == BUILT_IN:
        return "the meaning of the top and bottom properties"
    return render(ontology.terms, term, lambda iri: _quoted(ontology.display_name(iri.lstrip("\0"))))


def _quoted(name: str) -> str:
    return f"'{name}'" if " " in name else name


def _composition_is_complete(core: Core, forms: NormalForms) -> bool:
    """Composing links finds every path as long as all of them lead down the tree and nothing is sent along them."""
    stated = [role for chain, sup, _ in core.role_inclusions for role in (*chain, sup)]
    restricted = [role for role in set(forms.restrictions[::3]) if role in forms.roles.complex]
    return not any(role & 1 for role in (*stated, *forms.existentials[1::3], *restricted))


def non_simple_uses(core: Core, roles: RoleBox, strictly: bool = False) -> dict[int, str]:
    """Unless `strictly`, "at least one" and "at most none" pass: they count nothing, being ∃ and ∀."""
    terms, complex_, faults = core.terms, roles.complex, {}
    for id_ in terms.of_kinds(_NEED_SIMPLE_ROLES) if complex_ else ():
        term = terms[id_]
        if strictly or "Cardinality" not in term[0] or term[1] > ("Min" in term[0]):
            for operand in terms.operands(id_):
                property_ = terms[operand][1] if terms[operand][0] == "ObjectInverseOf" else operand
                if core.roles.get(property_) in complex_:
                    name = short_name(terms.iri(property_))
                    faults[id_] = Cause.NON_SIMPLE_PROPERTY.reason(name)
    return faults


def axioms_with(terms: Terms, faults: dict[int, str], axioms: list[int]) -> dict[int, str]:
    if not faults:
        return {}
    faults = dict(faults)
    for id_ in range(min(faults), len(terms)):
        for operand in terms.operands(id_):
            if operand in faults:
                faults.setdefault(id_, faults[operand])
    return {axiom: faults[axiom] for axiom in axioms if axiom in faults}
