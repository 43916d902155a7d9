"""Whether axioms in a table of their own are entailed."""

from owl_lite_reasoner.knowledge.base import Task, stage
from owl_lite_reasoner.knowledge.entailment import Verdict, entailment, inconsistency
from owl_lite_reasoner.knowledge.inference import classified, is_settled
from owl_lite_reasoner.knowledge.questions.expression import Expression
from owl_lite_reasoner.knowledge.questions.parts import enough, whole
from owl_lite_reasoner.knowledge.questions.snapshot import enough_now, expression_place
from owl_lite_reasoner.model.terms import Terms
from owl_lite_reasoner.structural.comparison import compare


def follow(task: Task, terms: Terms, axioms: list[int]) -> Verdict:
    """Only a classification that has been done already is used, as one axiom may be far easier."""
    task.base.catch_up(task.budget)
    is_classified = task.base.has(classified) and is_settled(task)
    if is_classified and len(axioms) == 1 and (verdict := _by_place(task, terms, axioms[0])):
        return _with_unread(task, verdict)
    if not terms.of_kinds(["AnonymousIndividual"]):
        part, ids, is_whole = (enough_now if is_classified else enough)(task, terms, axioms)
        verdict = _entailment(part, [ids[axiom] for axiom in axioms])
        if verdict.holds or is_classified or is_whole:
            return _with_unread(task, verdict)
        if (rest := _inconsistency(task)).holds:
            return rest
        if rest.omissions == task.ontology.omissions:
            return _with_unread(task, Verdict(False, verdict.omissions, [*verdict.warnings, *rest.warnings]))
    part, ids, _ = whole(task, terms, axioms)
    return entailment(part, [ids[axiom] for axiom in axioms])


def _by_place(task: Task, terms: Terms, axiom: int) -> Verdict | None:
    """For an axiom that puts a named class or individual under a class."""
    match terms[axiom]:
        case ("SubClassOf", member, class_) | ("ClassAssertion", class_, member):
            pass
        case ("ObjectPropertyAssertion" | "DataPropertyAssertion" as kind, property_, member, value):
            class_ = terms.add(kind.replace("PropertyAssertion", "HasValue"), property_, value)
        case _:
            return None
    found, ids = classified(task), task.ontology.terms.ids
    classes = found.classes
    entity, name = (ids.get(terms[each], -1) if isinstance(terms[each][-1], str) else -1 for each in (member, class_))
    nodes = [classes.node[entity]] if entity in classes.node else found.types.get(entity)
    if nodes is None or terms.of_kinds(["AnonymousIndividual"]):
        return None
    if name in classes.node:
        return Verdict(nodes == [classes.bottom] or classes.node[name] in classes.ancestors(nodes), [], [])
    place = expression_place(task, Expression(terms, class_))
    holds = place.includes(entity)
    return Verdict(holds, place.omissions, place.warnings)


def _entailment(task: Task, axioms: list[int]) -> Verdict:
    terms = task.ontology.terms
    if len(axioms) == 1 and terms[axioms[0]][0] == "SubClassOf" and not task.base.engine:
        _, sub, sup = terms[axioms[0]]
        if (by_shape := compare(terms, sup, sub, task.ontology.axioms)) is not None:
            return Verdict(by_shape.holds, [], [])
    return entailment(task, axioms)


def _with_unread(task: Task, verdict: Verdict) -> Verdict:
    """Add what is to be said of the source as a whole."""
    omissions = [] if verdict.holds else list(dict.fromkeys([*task.ontology.omissions, *verdict.omissions]))
    return Verdict(verdict.holds, omissions, list(dict.fromkeys([*task.ontology.warnings, *verdict.warnings])))


_inconsistency = stage(inconsistency)
