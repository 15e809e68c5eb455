"""Imports point one way, and the shared layers know no particular appraisal or study."""

import ast
import re
from pathlib import Path

import pipeline
from pipeline.appraisals import APPRAISALS
from pipeline.write.example_studies import examples

ROOT = Path(pipeline.__file__).parent
# Each may import only those before it.
LAYERS = """language errors units retry parallel jit parse prose formula hourly assumptions datafiles declare plant
appraisals parties read model whatif layout study write download terminal commands cli __main__ __init__"""


def imported_layers(path):
    package = path.relative_to(ROOT.parent).parts[:-1]
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.Import | ast.ImportFrom):
            base = package[: len(package) - node.level + 1] if getattr(node, "level", 0) else ()
            module = [*base, *filter(None, (getattr(node, "module", None) or "").split("."))]
            names = ([*module, *alias.name.split(".")] for alias in node.names)
            yield from (name[1] for name in names if name[0] == "pipeline" and len(name) > 1)


def test_imports_point_one_way():
    order = LAYERS.split()
    edges = {
        (path.relative_to(ROOT).parts[0].removesuffix(".py"), layer)
        for path in ROOT.rglob("*.py")
        for layer in imported_layers(path)
    }
    assert ("whatif", "model") in edges
    assert [(user, used) for user, used in edges if order.index(used) > order.index(user)] == []


def mentions(pattern, *places):
    files = [path for place in places for path in (ROOT / place).rglob("*") if path.suffix in (".py", ".html")]
    assert files
    return [path.name for path in files if re.search(pattern, path.read_text("utf-8"))]


def test_the_shared_layers_name_no_appraisal():
    assert (
        mentions(
            rf"\b({'|'.join(APPRAISALS)})(\.\w|\"|,| import)|import .*\b({'|'.join(APPRAISALS)})\b",
            "write",
            "../templates",
            "whatif",
            "formula",
            "model",
            "layout",
            "read",
            "declare",
            "plant",
        )
        == ["buyers.py"]  # which holds the released prefix of the supply's keys
    )


def test_no_code_knows_an_example():
    assert mentions("(?i)" + "|".join(set(examples()) - {"portfolio"}), ".") == []


def test_the_data_files_know_nothing_of_studies():
    layers = {layer for path in (ROOT / "datafiles").rglob("*.py") for layer in imported_layers(path)}
    assert layers | {"language"} == {"datafiles", "errors", "hourly", "language", "retry", "parse", "units"}


def test_appraisals_holds_only_appraisals():
    assert {path.stem for path in (ROOT / "appraisals").iterdir() if path.name[0] != "_"} == set(APPRAISALS)
