"""What is said of individuals, as claims: each is an individual and a class expression that it is an instance of."""

from support import closure, inferences

from owl_lite_reasoner.model.manchester import short_name


def claims(axioms, engine=None):
    """The types, equalities and values that are found, or None for an inconsistent ontology."""
    result = inferences(axioms, engine, object_values=True, data_values=True)
    assert result.complete, result.omissions
    return claims_in(result)


def claims_in(result):
    if not result.consistent:
        return None
    terms, types = result.ontology.terms, closure(result)

    def name(entity):
        return ":" + short_name(terms.iri(entity))

    found = {(name(a), ":" + each) for a in result.types for each in types[name(a)[1:]] - {"Thing"}}
    found |= {(name(a), f"One({name(b)})") for group in result.same for a in group for b in group if a != b}
    found |= {(name(a), f"Value({name(r)} {name(b)})") for a, r, b in result.object_values}
    return found | {(name(a), has_value(name(p), terms.iri(value))) for a, p, value in result.data_values}


def has_value(property_, text):
    """One spelling for each of the values that the generators use."""
    text = text.removesuffix(".0")
    datatype = "integer" if text.lstrip("-").isdigit() else "boolean" if text in ("true", "false") else "string"
    return f'DataHasValue({property_} "{text}"^^xsd:{datatype})'


def declared(axioms, kind):
    return [each[len(kind) + 13 : -2] for each in axioms if each.startswith(f"Declaration({kind}(")]


def questions(axioms, targets):
    """The classes, and expressions for being or being related to one of some individuals or small numbers."""
    return [
        *declared(axioms, "Class"),
        *(f"One({each})" for each in targets),
        *(f"Value({role} {each})" for role in declared(axioms, "ObjectProperty") for each in targets),
        *(has_value(property_, text) for property_ in declared(axioms, "DataProperty") for text in "123"),
    ]
