"""Questions about expressions, against a fresh knowledge base in which the expression has a name."""

import pytest
from generators import ALC, EL, HORN, SROIQD, Cases, Generator, Measurements, Population
from hypothesis import assume, given, strategies
from support import EX, ontology

from owl_lite_reasoner import Reasoner
from owl_lite_reasoner.knowledge.questions import places
from owl_lite_reasoner.model.manchester import render

DECLARED = "Declaration(Class(:Q)) "
LOGICS = [EL, EL | {"data", "facets"}, HORN, HORN - {"nominals"} | {"data", "facets"}, ALC, SROIQD - {"nominals", "top", "keys"}, SROIQD | {"rules"}]  # fmt: skip
seeds = strategies.integers(0, 2**32)


def drawn(seed):
    """A consistent ontology, and a generator of expressions over its names."""
    sort = [Generator, Generator, Generator, Population, Population, Cases, Measurements][seed % 7]
    generator = sort(seed, LOGICS[seed // 7 % len(LOGICS)])
    axioms = generator.ontology(12) if sort is Generator else generator.ontology(8, 16)
    reasoner = Reasoner(ontology(axioms), timeout=20)
    try:
        assume(reasoner.classify().consistent)
    except (TimeoutError, UserWarning):
        assume(False)
    if seed % 3:
        generator.features |= {"boolean", "universals", "inverses", "counting", "nominals"}
    return axioms, generator


def manchester(expression):
    loaded = ontology(f"Sub({expression} :Q)")
    return render(loaded.terms, loaded.terms[loaded.axioms[0]][1], lambda iri: f"<{iri}>")


def names(answer):
    return {each.removeprefix(EX) for each in answer} - {"Q"}


def answers(reasoner, class_):
    found = {"equivalent": names(reasoner.equivalent_classes(class_)), "satisfiable": reasoner.is_satisfiable(class_)}
    for method in (reasoner.subclasses, reasoner.superclasses, reasoner.instances):
        found |= {(method.__name__, direct): names(method(class_, direct=direct)) for direct in (False, True)}
    return found


@pytest.mark.filterwarnings("error")
@given(seeds)
def test_an_expression_is_placed_as_if_it_had_a_name(seed):
    axioms, generator = drawn(seed)
    loaded = ontology(axioms)
    reasoner = Reasoner(loaded, timeout=60, engine="tableau" if seed % 11 == 0 else None)
    unclassified = Reasoner(ontology(axioms), timeout=60)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(places, "FEW_ASSERTIONS", seed % 2 * 400)
        for _ in range(3):
            expression = generator.concept(generator.random.randint(1, 3))
            if " " not in (text := manchester(expression)) and "{" not in text:
                continue
            wanted = answers(Reasoner(ontology([*axioms, f"Eq(:Q {expression})"]), timeout=60), "Q")
            assert answers(reasoner, text) == wanted, text
            individual, class_ = (
                generator.random.choice(each)[1:] for each in (generator.individuals, generator.classes)
            )
            for each in (reasoner, unclassified):
                assert each.is_instance(individual, text) == (individual in wanted["instances", False])
                assert each.is_subclass(class_, text) == (class_ in wanted["subclasses", False] | wanted["equivalent"])
                assert each.is_subclass(text, class_) == (
                    class_ in wanted["superclasses", False] | wanted["equivalent"]
                )
