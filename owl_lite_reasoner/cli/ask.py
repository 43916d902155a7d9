"""`owl-lite ask`"""

import json
from argparse import Namespace

from owl_lite_reasoner.adapters.files.manchester.questions import Question
from owl_lite_reasoner.cli.inputs import read_task
from owl_lite_reasoner.cli.terminal import Status, caveats, printable, working
from owl_lite_reasoner.diagnosis.explanations import conflict
from owl_lite_reasoner.errors import InconsistentOntologyError
from owl_lite_reasoner.knowledge.inference import classified
from owl_lite_reasoner.knowledge.limits import describe
from owl_lite_reasoner.knowledge.questions.expression import Expression
from owl_lite_reasoner.knowledge.questions.places import place
from owl_lite_reasoner.model.terms import Terms


def run(arguments: Namespace) -> Status:
    with working(arguments) as budget:
        task = read_task(arguments, arguments.files, budget)
        terms = Terms()
        expression = Expression(terms, Question(task.ontology, arguments.expression, terms=terms).term("Class"))
        if not (inferences := classified(task)).consistent:
            raise InconsistentOntologyError(conflict(task))
        position, direct = place(task, expression), arguments.direct
        classes, is_satisfiable = inferences.classes, position.is_satisfiable
        answers = {
            "equivalents": position.equivalents(),
            "superclasses": position.superclasses(direct),
            "subclasses": position.subclasses(direct),
            "instances": position.instances(direct),
        }
    if arguments.format == "json":
        iris = {name: sorted(map(task.ontology.terms.iri, found)) for name, found in answers.items()}
        print(json.dumps({"complete": not position.omissions, "satisfiable": is_satisfiable, **iris}, indent=1))
    elif not is_satisfiable:
        print("The expression is unsatisfiable.")
    else:
        for name, found in answers.items():
            marked = (
                describe(task.ontology, each) + " (unsatisfiable)" * (classes.node.get(each) == classes.bottom)
                for each in found
            )
            print(
                f"{name.capitalize()} ({len(found):,})", *sorted(map(printable, marked), key=str.casefold), sep="\n  "
            )
    return caveats(position.omissions, position.warnings)
