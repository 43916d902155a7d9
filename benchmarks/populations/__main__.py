"""Write a population, or judge a reasoner's facts about one. Run it as `python -m populations` in benchmarks/."""

import argparse
import sys
from pathlib import Path

from populations.answers import members_in, mistakes, read_members
from populations.kinds import KINDS, populate


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    commands = parser.add_subparsers(dest="command", required=True)
    write = commands.add_parser("write", help="write an ontology, and its answers with the suffix .expected")
    write.add_argument("kind", choices=KINDS)
    write.add_argument("size", type=int, help="about how many individuals")
    write.add_argument("ontology", type=Path)
    write.add_argument("--seed", type=int, default=1)
    judge = commands.add_parser("judge", help="compare the output of `owl-lite classify --format facts` with them")
    judge.add_argument("ontology", type=Path)
    judge.add_argument("facts", type=Path)
    arguments = parser.parse_args()

    if arguments.command == "write":
        populate(arguments.kind, arguments.size, arguments.seed).save(arguments.ontology)
        return
    expected = read_members(arguments.ontology.with_suffix(".expected"))
    if faults := mistakes(expected, members_in(arguments.facts.read_text())):
        sys.exit("\n".join(faults))
    print(f"All {sum(map(len, expected.values()))} memberships are right")


if __name__ == "__main__":
    main()
