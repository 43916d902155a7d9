"""`owl-lite profile`"""

import json
from argparse import Namespace

from owl_lite_reasoner.cli.inputs import read
from owl_lite_reasoner.cli.terminal import Status, caveats, printable, working
from owl_lite_reasoner.diagnosis.profiles import logic_name, profile
from owl_lite_reasoner.errors import summarise


def run(arguments: Namespace) -> Status:
    with working(arguments) as budget:
        ontology = read(arguments, arguments.files, budget)
        breaches = profile(ontology, budget)
        logic = logic_name(ontology, *(breaches[name] == breaches["DL"] for name in ("EL", "QL")))
    if arguments.format == "json":
        profiles = {
            name: {"in": not found, "breaches": [each._asdict() for each in found]} for name, found in breaches.items()
        }
        print(json.dumps({"logic": logic, "profiles": profiles}, indent=1))
    else:
        print(f"Logic: {logic}")
        for name, found in breaches.items():
            print(f"{name}: no, {len(found):,} breach{'es' * (len(found) > 1)}" if found else f"{name}: yes")
            for line in map(str, found) if name in arguments.require else summarise(found):
                print("  " + printable(line))
    status = caveats([each for each in ontology.omissions if each not in breaches["DL"]], ontology.warnings)
    return Status.NO if any(breaches[name] for name in arguments.require) else status
