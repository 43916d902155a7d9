"""Compare `profile` with OWLAPI's checkers, and verify an explanation of every fault, on the shared suites' files."""

import csv
import sys
from pathlib import Path

from owl_lite_reasoner import load
from owl_lite_reasoner.budget import Budget
from owl_lite_reasoner.diagnosis.justifications import Justifier
from owl_lite_reasoner.diagnosis.profiles import profile
from owl_lite_reasoner.knowledge.base import Task
from owl_lite_reasoner.knowledge.inference import infer
from owl_lite_reasoner.model.terms import NOTHING, THING
from owl_lite_reasoner.results import Wanted

suites, explained, differing = Path(sys.argv[1]), 0, 0
rows = [
    row for row in csv.DictReader((suites / "ontologies.tsv").open(), delimiter="\t") if row["file"].startswith("real/")
]
for row in rows:
    ontology = load(suites / row["file"])
    breaches = profile(ontology, Budget())
    ours, theirs = {name for name in breaches if not breaches[name]}, set(row["profiles"].split()) - {"none"}
    if ours != theirs:
        differing += 1
        reasons = {str(breaches[name][0]) for name in theirs - ours}
        print(row["file"], "ours:", *sorted(ours), "OWLAPI:", *sorted(theirs), row["notes"], *reasons)
    task = Task.on(ontology, Budget(), None)
    inferences, justifier = infer(task, Wanted()), Justifier(task)
    for class_ in inferences.classes.members(NOTHING)[1:] if inferences.consistent else [THING]:
        conclusion = [ontology.terms.add("SubClassOf", class_, NOTHING)]
        axioms = next(justifier.justifications(conclusion))
        tableau = Justifier(Task.on(ontology, Budget(), "tableau"))
        assert tableau.entails(axioms, conclusion)
        assert not any(tableau.entails([a for a in axioms if a != dropped], conclusion) for dropped in axioms)
        explained += 1
for case in csv.DictReader((suites / "cases.tsv").open(), delimiter="\t"):
    # A tag says that the case is in the profile; its absence says nothing.
    if case["suite"] == "w3c" and (tags := set(case["tags"].split(",")) & {"EL", "QL", "RL"}):
        breaches = profile(load(suites / case["arguments"].split()[1]), Budget())
        for name in sorted(tags):
            if breaches[name]:
                print(case["id"], "is tagged", name, "but", breaches[name][0])
print(f"{len(rows)} files, {differing} with other profiles; {explained} explanations verified")
