"""`owl-lite ask`"""

import json
from argparse import Namespace

from owl_lite_reasoner.adapters.files.manchester.questions import Question
from owl_lite_reasoner.cli.inputs import read_task
from owl_lite_reasoner.cli.terminal import Status, caveats, printable, working
from owl_lite_reasoner.diagnosis.explanations import conflict
from owl_lite_reasoner.errors import InconsistentOntologyError
from owl_lite_reasoner.knowledge.inference import infer, placing
from owl_lite_reasoner.knowledge.limits import describe
from owl_lite_reasoner.results import Taxonomy


def run(arguments: Namespace) -> Status:
    with working(arguments) as budget:
        task = read_task(arguments, arguments.files, budget)
        class_ = Question(task.ontology, arguments.expression).term("Class")
        inferences = infer(task, placing(task, class_))
        budget.poll()
    if not inferences.consistent:
        raise InconsistentOntologyError(conflict(task))
    classes, direct = inferences.classes, arguments.direct
    is_satisfiable = classes.node[class_] != classes.bottom
    answers = {
        "equivalents": classes.relatives(class_, None, direct),
        "superclasses": classes.relatives(class_, Taxonomy.above, direct),
        "subclasses": classes.relatives(class_, Taxonomy.below, direct),
        "instances": inferences.instances(class_, direct),
    }
    if arguments.format == "json":
        iris = {name: sorted(map(task.ontology.terms.iri, found)) for name, found in answers.items()}
        print(json.dumps({"complete": inferences.complete, "satisfiable": is_satisfiable, **iris}, indent=1))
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
    return caveats(inferences.omissions, inferences.warnings)
