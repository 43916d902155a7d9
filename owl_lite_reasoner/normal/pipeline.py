"""From axioms to normal forms: first the schema, which is about all elements, and then the individuals."""

from owl_lite_reasoner.budget import Budget
from owl_lite_reasoner.facts.assertions import Assertions
from owl_lite_reasoner.normal.core import BUILT_IN, Core
from owl_lite_reasoner.normal.data import DataTheory
from owl_lite_reasoner.normal.forms import NormalForms
from owl_lite_reasoner.normal.grounding import Vocabulary
from owl_lite_reasoner.normal.individuals import add_assertions
from owl_lite_reasoner.normal.normaliser import Normaliser
from owl_lite_reasoner.normal.roles import RoleBox
from owl_lite_reasoner.normal.signals import Signals


def normalise(
    core: Core,
    assertions: Assertions,
    classes: list[int],
    individuals: list[int],
    vocabulary: Vocabulary | None,
    budget: Budget,
) -> NormalForms:
    """The classes and named individuals given get atoms even if no axiom mentions them."""
    forms = NormalForms(RoleBox(core.role_inclusions, budget), DataTheory(core, budget))
    forms.has_rules = vocabulary is not None
    normaliser = Normaliser(core, forms, assertions.representatives(), budget)
    normaliser.add_names(individuals)
    normaliser.add_schema(classes)
    signals = Signals(vocabulary, core, normaliser, forms) if vocabulary else None
    if signals:
        signals.add_classes(min([*core.rules, *core.keys], default=BUILT_IN))
    forms.class_nominals = normaliser.concluded_nominals()
    forms.data.end_schema()
    add_assertions(assertions, core, normaliser, forms)
    if signals:
        signals.add_properties()
    normaliser.close()
    forms.personal.extend(forms.data.personal)
    return forms
