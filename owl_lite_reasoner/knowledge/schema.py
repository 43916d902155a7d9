"""An ontology as the engines take it: in normal form, with its rules and keys compiled."""

from functools import partial
from itertools import filterfalse

from owl_lite_reasoner.budget import Budget
from owl_lite_reasoner.facts.assertions import Assertions
from owl_lite_reasoner.knowledge import limits
from owl_lite_reasoner.model.ontology import Ontology
from owl_lite_reasoner.model.stated import synonyms
from owl_lite_reasoner.model.terms import NOTHING, THING
from owl_lite_reasoner.normal.core import Core
from owl_lite_reasoner.normal.grounding import Grounding
from owl_lite_reasoner.normal.pipeline import normalise


class Schema:
    def __init__(self, ontology: Ontology, room: int, budget: Budget) -> None:
        """`room` is the number of atoms to set aside for the values that rules compute."""
        self._ontology = ontology
        assertions = Assertions(ontology.terms, ontology.axioms)
        self.core = core = Core(ontology.terms, assertions.schema, budget)
        self._program = None
        self.grounding: Grounding | None = None
        if core.rules or core.keys:
            from owl_lite_reasoner.rules.program import Program

            self._program = Program(core, assertions)
        core.define_built_in_properties()
        vocabulary = self._program.vocabulary(room) if self._program else None
        classes, individuals = ontology.signature["Class"], ontology.signature["NamedIndividual"]
        self.synonyms = synonyms(ontology, _between_names(core), classes)
        repeated = {each for others in self.synonyms.values() for each in others}
        classes = [THING, NOTHING, *filterfalse(repeated.__contains__, classes)]
        self.forms = forms = normalise(core, assertions, classes, individuals, vocabulary, budget)
        if self._program:
            from owl_lite_reasoner.rules.computed import ComputedValues
            from owl_lite_reasoner.rules.grounder import RuleGrounder

            computed = ComputedValues(self._program, core, forms)
            self.grounding = partial(RuleGrounder, self._program, core, forms, computed, budget)

    def partly_used(self, used_tableau: bool) -> dict[int, str]:
        """The axioms that no engine can use in full, each with the reason."""
        reasons = limits.beyond_all_engines(self.core, self.forms, self._ontology.axioms, used_tableau)
        return reasons | (self._program.skipped if self._program else {})

    def warnings(self) -> list[str]:
        terms = self._ontology.terms
        iris = sorted(terms.iri(datatype) for datatype in self.core.ranges.unknown if not terms.is_fresh(datatype))
        return [f"the datatype <{iri}> is unknown, so its values are not compared" for iri in iris]


def _between_names(core: Core) -> set[int]:
    """The equivalences that may have two named classes. Most are definitions, with one."""
    terms = core.terms
    return {
        axiom
        for a, b, axiom in core.equivalences
        if terms[b][0] == "Class" and (terms[a][0] == "Class" or len(terms[axiom]) > 3)
    }
