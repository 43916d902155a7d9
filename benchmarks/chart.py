"""The README's chart. It is drawn from the tables of the page, so the two cannot disagree."""

import re
from pathlib import Path

import matplotlib.pyplot as plt

# For each row of the chart, how the titles of its tables begin, and their column.
ROWS = {
    "EL: reasoning, to ELK or Konclude": (["Reasoning,"], "ratio"),
    "EL: RDF/XML to hierarchy, to ELK": (["Whole process on the file"], "ratio"),
    "EL: other syntaxes, to Konclude": (["Whole process on functional", "Whole process on OWL/XML"], "ratio"),
    "EL: memory, to ELK or Konclude": (["Peak memory,"], "ratio"),
    "sync_reasoner, to owlready2's HermiT": (["sync_reasoner, seconds"], "ratio"),
    "Published, beyond EL, to Konclude": (["Classes and types"], "ratio"),
    "10,000 individuals, where Konclude finishes": (["Beside Konclude"], "ratio"),
    "LUBM's queries, to rdflib and reasonable": (["From file to all 14"], "ratio"),
    "LUBM's closure, to reasonable and owlrl": (["The closure"], "ours over it"),
}
TICKS = (0.01, 0.03, 0.1, 0.3, 1, 3)


def column(page: str, title: str, head: str) -> list[float]:
    """Without the rows that sum up the others, and our own."""
    [text] = re.findall(rf"(?m)^{re.escape(title)}.*\n\n((?:\|.*\n)+)", page)
    heads, _, *rows = ([cell.strip() for cell in line.strip("|").split("|")] for line in text.splitlines())
    cells = (row[heads.index(head)] for row in rows if row[0] != "ours" and not row[0].endswith("together"))
    return [float(cell) for cell in cells if cell != "-"]


def draw(page: str, path: Path) -> None:
    picture, panel = plt.subplots(figsize=(9, 1.2 + 0.36 * len(ROWS)), layout="constrained")
    for row, (titles, head) in enumerate(ROWS.values()):
        ratios = [each for title in titles for each in column(page, title, head)]
        colours = ["#0072b2" if each < 1 else "#d55e00" for each in ratios]
        panel.scatter(ratios, [row] * len(ratios), c=colours, alpha=0.7, linewidths=0, s=55, zorder=2)
    panel.axvline(1, color="black", linewidth=1)
    panel.set(xscale="log", xlabel="Ours over the peer's. Each dot is one measurement; left of 1, we are ahead.")
    panel.set_xticks(TICKS, map(str, TICKS))
    panel.set_yticks(range(len(ROWS)), ROWS)
    panel.invert_yaxis()
    panel.grid(color="#e5e5e5")
    panel.tick_params(which="both", length=0)
    panel.spines[:].set_visible(False)
    picture.savefig(path, dpi=110, metadata={"Software": None})
