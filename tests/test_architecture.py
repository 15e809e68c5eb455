"""Imports point one way, and the shared layers know no particular appraisal or study."""

import ast
import graphlib
import re
from collections import Counter
from pathlib import Path

import pytest

import pipeline
from pipeline.appraisals import APPRAISALS
from pipeline.write.example_studies import examples

ROOT = Path(pipeline.__file__).parent
# Each may import only those before it.
LAYERS = """language errors units release retry parallel jit parse prose formula hourly assumptions datafiles declare
plant site sale costs common appraisals parties read model portfolio review find whatif versions layout
study write download terminal commands cli __main__ __init__"""


def imported(path):
    """The dotted names that a file imports, in its functions too."""
    package = path.relative_to(ROOT.parent).parts[:-1]
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.Import | ast.ImportFrom):
            base = package[: len(package) - node.level + 1] if getattr(node, "level", 0) else ()
            module = [*base, *filter(None, (getattr(node, "module", None) or "").split("."))]
            yield from ((*module, *alias.name.split(".")) for alias in node.names)


def imported_layers(path):
    return (name[1] for name in imported(path) if name[0] == "pipeline" and len(name) > 1)


def in_order(imports):
    """Raises CycleError, with the modules of a circle. A name that is no module is taken from the one that holds it."""
    graph = {user: {x if x in imports else x[:-1] for x in names} - {user} for user, names in imports.items()}
    return list(graphlib.TopologicalSorter(graph).static_order())


def test_no_files_import_each_other_in_a_circle():
    def module(path):
        return tuple(x for x in path.relative_to(ROOT.parent).with_suffix("").parts if x != "__init__")

    imports = {module(path): set(imported(path)) for path in ROOT.rglob("*.py")}
    order = in_order(imports)
    assert order.index(("pipeline", "model", "model")) < order.index(("pipeline", "portfolio", "pool"))
    imports["pipeline", "model", "model"].add(("pipeline", "model", "batch", "compute"))
    with pytest.raises(graphlib.CycleError):
        in_order(imports)


def test_no_folder_has_more_than_twenty_files():
    folders = Counter(x.parent for x in ROOT.rglob("*") if x.is_file() and x.parent.name != "__pycache__")
    assert max(folders.values()) <= 20


def test_the_money_appraisals_never_ask_which_seller_they_have():
    assert mentions(r"\b(SUPPLIED|OPERATED|HOSTED|RETAILS|BY_HOUR|CURTAILED)\b", "appraisals/finance") == []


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
            *("plant", "site", "sale", "costs", "common", "portfolio", "review", "find"),
        )
        == ["business.py"]  # which holds the released prefix of the supply's keys
    )


def test_no_code_knows_an_example():
    assert mentions("(?i)" + "|".join(set(examples()) - {"portfolio"}), ".") == []


def test_the_data_files_know_nothing_of_studies():
    layers = {layer for path in (ROOT / "datafiles").rglob("*.py") for layer in imported_layers(path)}
    assert layers | {"language"} == {"datafiles", "errors", "hourly", "language", "retry", "parse", "units"}


def test_appraisals_holds_only_appraisals():
    assert {path.stem for path in (ROOT / "appraisals").iterdir() if path.name[0] != "_"} == set(APPRAISALS)
