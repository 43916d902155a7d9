"""The writer for JSON-LD, flattened, with one node to a line."""

import json
from collections.abc import Iterator

from owl_lite_reasoner.adapters.files.whole import WholeDocument
from owl_lite_reasoner.adapters.files.writers.layout import TYPE, Layout
from owl_lite_reasoner.adapters.files.writers.names import Names
from owl_lite_reasoner.adapters.rdf.statements import Subject, Value
from owl_lite_reasoner.model.vocabulary import XSD

_text = json.JSONEncoder(ensure_ascii=False).encode


def write_json_ld(document: WholeDocument) -> Iterator[str]:
    layout = Layout(document)
    # A prefix that is also the scheme of an IRI would change that IRI.
    iris = [each[1] if isinstance(each, tuple) else each for each in layout.values() if not isinstance(each, int)]
    schemes = {iri.partition(":")[0] for iri in (*iris, *layout.predicates(), *document.prefixes.values())}
    names = Names({name: iri for name, iri in document.prefixes.items() if name and name not in schemes}, str)

    def identifier(node: Subject) -> str:
        return names[node] if isinstance(node, str) else "_:" + layout.label(node)

    def value(node: Value) -> object:
        if not isinstance(node, tuple):
            return {"@id": identifier(node)}
        lexical, datatype, language = node
        if language:
            return dict(zip(("@value", "@language", "@direction"), (lexical, *language.split("--")), strict=False))
        return lexical if datatype == XSD + "string" else {"@type": names[datatype], "@value": lexical}

    context = {
        name: iri if iri[-1] in ":/?#" else {"@id": iri, "@prefix": True} for name, iri in names.prefixes.items()
    }
    yield '{\n"@context": ' + json.dumps(context, ensure_ascii=False, indent=2) + ',\n"@graph": ['
    for at, subject in enumerate(layout.subjects()):
        fields: dict[str, list[object]] = {"@id": [identifier(subject)]}
        for p, o in layout.pairs(subject):
            key, entry = ("@type", names[o]) if p == TYPE and isinstance(o, str) else (names[p], value(o))
            fields.setdefault(key, []).append(entry)
        node = {key: entries if len(entries) > 1 else entries[0] for key, entries in fields.items()}
        yield f"{',' * bool(at)}\n  {_text(node)}"
    yield "\n]\n}\n"
