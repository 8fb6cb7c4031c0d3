"""The rules of docs/architecture.md that the source itself can be checked for."""

import ast
import re
from collections import Counter
from importlib.util import resolve_name

from tests.support.browser import ROOT

# A module belongs to the longest name here that it starts with, and may import only that and earlier ones.
LAYERS = """
    core.version core.common core.caching core.terms core.options core.distributions core.access
    core.likelihood.numerics core.likelihood.model.curves core.settings core.table core.results

    core.reading.values core.reading.roles core.reading.decisions core.reading.mapping
    core.reading.mapping_file core.reading.note
    core.reading.cells.limits core.reading.questions core.reading.cells
    core.reading.convert core.reading.convert.fields core.reading.convert.animals
    core.reading.convert.layouts core.reading.convert.conversion
    core.reading.answers core.reading.detect.cutoffs core.reading.detect.evidence core.reading.detect.columns
    core.reading.detect.draft core.reading.detect.comparison core.reading.detect.tables
    core.reading.detect.contents
    core.reading.detect.layouts core.reading.detect.rivals core.reading.detect
    core.reading.audit core.reading.summary core.reading.form core.reading
    core.dataset core.sources

    core.classical
    core.likelihood.model core.likelihood.prepare core.likelihood.inference core.likelihood.fit
    core.likelihood.diagnostics core.likelihood
    core.mortality core.planning core.analysis core.retention core.corrections core.published

    core.charts core.views.blocks core.views.timeline core.views.text core.views.palette
    core.views.fit core.views.classic core.views.apply core.views.reading core.views.overview core.views
    core.export core.api core.cli core

    pages.parts.escaping pages.parts.state pages.parts.sign_in pages.parts.navigation
    pages.parts.widgets pages.parts.render
    pages.parts.upload pages.parts.controls pages.parts pages
""".split()  # noqa: SIM905 - easier to read in paragraphs

SOURCE = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts): ast.parse(path.read_text("utf-8"))
    for folder in ("core", "pages")
    for path in (ROOT / folder).rglob("*.py")
}


def layer(module):
    return LAYERS.index(max((name for name in LAYERS if f"{module}.".startswith(f"{name}.")), key=len))


def imports(module):
    for node in ast.walk(SOURCE[module]):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            origin = resolve_name("." * node.level + (node.module or ""), module.rpartition(".")[0])
            yield from (f"{origin}.{alias.name}" for alias in node.names)


def is_forbidden(module, imported):
    if imported.startswith(("core.", "pages.")):
        converter_asks = module.startswith("core.reading.convert") and ".questions." in imported
        return converter_asks or layer(imported) > layer(module)
    return module.startswith("core") and imported.startswith("streamlit")


def test_imports_go_one_way():
    assert [
        (module, name) for module in SOURCE for name in imports(module) if is_forbidden(module, name)
    ] == []


def test_a_class_name_has_one_meaning():
    names = Counter(
        node.name for tree in SOURCE.values() for node in tree.body if isinstance(node, ast.ClassDef)
    )
    assert [name for name, count in names.items() if count > 1] == []


def test_each_package_says_what_to_read_first():
    for module, tree in SOURCE.items():
        if module.endswith("__init__"):
            assert re.search(r"Read \S+( below)? first", " ".join(ast.get_docstring(tree).split())), module


def test_the_guide_names_only_files_and_functions_that_exist():
    guide = (ROOT / "docs" / "architecture.md").read_text("utf-8")
    paths = [
        f"/{path.relative_to(ROOT).as_posix()}"
        for top in ("core", "pages", "tests")
        for path in (ROOT / top).rglob("*")
    ]
    for name in re.findall(r"`([a-z_/]+(?:\.py|/))`", guide):
        assert (ROOT / name).exists() or any(path.endswith(f"/{name.rstrip('/')}") for path in paths), name
    defined = {getattr(node, "name", None) for tree in SOURCE.values() for node in ast.walk(tree)}
    assert set(re.findall(r"(\w+)\(\)`", guide)) - defined == set()


def test_files_and_pictures_leave_through_one_function():
    served = {"download_button", "image", "pyplot", "pdf", "audio", "video"}
    users = [
        module
        for module, tree in SOURCE.items()
        for node in ast.walk(tree)
        if isinstance(node, ast.Attribute) and node.attr in served and module.startswith("pages")
    ]
    assert users == ["pages.parts.render.downloads"]
