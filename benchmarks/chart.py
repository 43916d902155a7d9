"""The README's chart, from the results of classify.py."""

from pathlib import Path

import matplotlib.pyplot as plt
from measure import Figures, figure

COLOURS = {"owl-lite": "#0072b2", "ELK": "#e69f00", "Konclude": "#999999"}
# The figure, and the contestant that gives it for each reasoner.
PANELS = {
    "Reasoning, seconds (ELK warm)": ("reasoning", ["classify", "warm", "konclude.ofn"]),
    "File to hierarchy, seconds\n(RDF/XML; Konclude: OWL/XML)": ("process", ["ours", "elk", "konclude.owx"]),
    "Peak memory, MB": ("MB", ["ours", "elk", "konclude.ofn"]),
}


def draw(results: dict[str, dict[str, Figures | str]], path: Path) -> None:
    """The bars of each ontology are scaled to the longest, since the ontologies differ so much in size."""
    picture, panels = plt.subplots(
        1, len(PANELS), sharey=True, figsize=(10, 1 + 0.6 * len(results)), layout="constrained"
    )
    for panel, (title, (key, contestants)) in zip(panels, PANELS.items(), strict=True):
        for row, result in enumerate(results.values()):
            values = [figure(result, contestant, key) for contestant in contestants]
            lengths = [0.0 if isinstance(value, str) else value for value in values]
            places = [row + 0.27 * (at - 1) for at in range(len(values))]
            bars = panel.barh(places, [each / max(lengths) for each in lengths], 0.25, color=list(COLOURS.values()))
            texts = [
                each if isinstance(each, str) else f"{each:,.{0 if each >= 10 else 1 if each >= 1 else 2}f}"
                for each in values
            ]
            panel.bar_label(bars, texts, padding=3, fontsize=8)
        panel.set_title(title, fontsize=10, loc="left")
        panel.set(xlim=(0, 1.18), xticks=[])
        panel.tick_params(length=0)
        panel.spines[["top", "right", "bottom"]].set_visible(False)
    panels[0].set_yticks(range(len(results)), [name.partition(".")[0] for name in results])
    panels[0].invert_yaxis()
    picture.legend(bars, COLOURS, loc="outside lower center", ncols=len(COLOURS), frameon=False)
    picture.savefig(path, dpi=110, metadata={"Software": None})
