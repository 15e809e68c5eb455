"""Brings every catalogue up to date with the code: `python tools/messages.py [NEW_LANGUAGE]`.

New messages get an empty translation, and those no longer used are dropped.
"""

import ast
import importlib
import pkgutil
import sys
from collections.abc import Iterator
from pathlib import Path

from babel.messages import Catalog, pofile
from babel.messages.extract import extract_from_file

sys.path.insert(0, str(Path(__file__).resolve().parent.parent))  # this checkout, and not an installed copy

import pipeline
from pipeline.assumptions.typical import facts
from pipeline.language.catalogues import FOLDER
from pipeline.write.example_studies import examples
from pipeline.write.study_kinds import study_kinds
from pipeline.write.templates import OURS

PACKAGE = Path(pipeline.__file__).parent
Message = tuple[str | tuple[str, ...], str | None, str]  # its text or texts, its context, and where it is from


def _in_code() -> Iterator[Message]:
    """Babel's own reader of Python loses a message whose blank is filled by another."""
    for path in sorted(PACKAGE.rglob("*.py")):
        calls = [x for x in ast.walk(ast.parse(path.read_text("utf-8"))) if isinstance(x, ast.Call)]
        for call in sorted(calls, key=lambda call: (call.lineno, call.col_offset)):
            if (name := getattr(call.func, "id", "")) in ("_", "ngettext", "pgettext"):
                first, *second = (ast.literal_eval(x) for x in call.args[:2])
                text = (first, *second) if name == "ngettext" else [first, *second][-1]
                yield text, first if name == "pgettext" else None, path.relative_to(PACKAGE).as_posix()


def _in_templates() -> Iterator[Message]:
    for path in sorted(OURS.glob("*.html")):
        for found in extract_from_file("jinja2", path):
            yield found[1], None, f"templates/{path.name}"


def _declared() -> Iterator[Message]:
    from pipeline.language.text import TRANSLATABLE

    for module in pkgutil.walk_packages(pipeline.__path__, "pipeline."):
        importlib.import_module(module.name)
    examples()
    study_kinds()
    facts()
    yield from ((text, None, "declared") for text in TRANSLATABLE)


def template() -> Catalog:
    """Every message. Call it in a fresh process, since running a study may declare more."""
    found = Catalog()
    for text, context, place in (*_declared(), *_in_code(), *_in_templates()):
        found.add(text, context=context, locations=[(place, 0)])
    return found


def main(new_languages: list[str]) -> None:
    messages = template()
    for path in {*FOLDER.glob("*.po"), *(FOLDER / f"{code}.po" for code in new_languages)}:
        catalogue = Catalog(path.stem, fuzzy=False)
        if path.exists():
            with path.open("rb") as file:
                catalogue = pofile.read_po(file)
        catalogue.update(messages, no_fuzzy_matching=True, update_creation_date=False)
        for message in catalogue:
            message.flags -= {"python-format", "python-brace-format"}
        with path.open("wb") as file:
            pofile.write_po(file, catalogue, width=0, ignore_obsolete=True, include_lineno=False)
        lacking = sum(not all(x.string if x.pluralizable else [x.string]) for x in catalogue if x.id)
        print(f"{path.name}: {lacking} to translate")


if __name__ == "__main__":
    main(sys.argv[1:])
