"""Imports run one way, and core stays pure."""

import ast
import importlib.util
import os
import re
import subprocess
import sys
import tomllib

import pytest

import core
from tests.support import ROOT

LAYERS = [
    "checks",
    "caching",
    "results",
    "numerics",
    "models",
    "aging",
    "samples",
    "estimation",
    "inference",
    "decisions",
    "reading",
    "wording",
    "analysis",
    "charts",
    "questions",
]
ABOVE_THE_MATHEMATICS = LAYERS[-4:]
PAGE_LAYERS = [
    "content",
    "ui.data_sets",
    "ui.server",
    "ui.settings",
    "ui.frame",
    "ui.pickers",
    "views",
    "ui.registry",
    "ui.report",
    "ui.screen",
]


def test_core_loads_neither_streamlit_nor_altair():
    code = "import sys, core; core.findings(core.load_dataset('gehan'))"
    code += "; print(sorted({'streamlit', 'altair', 'pages'} & set(sys.modules)))"
    assert subprocess.check_output([sys.executable, "-c", code], cwd=ROOT).strip() == b"[]"


@pytest.mark.parametrize("layer", LAYERS[3:])
def test_a_layer_imports_only_from_those_below(layer):
    for path in (ROOT / "core" / layer).rglob("*.py"):
        depth = len(path.relative_to(ROOT / "core").parts)
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.level == depth:
                assert node.module.split(".")[0] in LAYERS[: LAYERS.index(layer)], path
            elif isinstance(node, ast.Import | ast.ImportFrom) and not getattr(node, "level", 0):
                names = [getattr(node, "module", None) or alias.name for alias in node.names]
                roots = {name.split(".")[0] for name in names}
                assert not roots & {"streamlit", "pages", "core", "aginglab"}, path
                assert "altair" not in roots or layer in ("charts", "questions"), path


def test_every_file_of_source_is_installed():
    settings = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
    patterns = settings["tool"]["setuptools"]["package-data"]["aginglab"]
    installed = {path for pattern in patterns for path in ROOT.glob(pattern)}
    files = {path for top in ("core", "pages", "data") for path in (ROOT / top).rglob("*.*")}
    assert {path for path in files if path.suffix != ".pyc"} <= installed


def imports_of(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            start = "." * node.level + (f"{node.module}." if node.module else "")
            yield from (start + alias.name for alias in node.names)


@pytest.mark.parametrize("layer", PAGE_LAYERS)
def test_a_folder_of_pages_imports_only_from_those_before_it(layer):
    later = tuple(f"pages.{name}" for name in PAGE_LAYERS[PAGE_LAYERS.index(layer) + 1 :])
    place = ROOT / "pages" / layer.replace(".", "/")
    paths = list(place.rglob("*.py")) or [place.with_suffix(".py")]
    for path in paths:
        package = ".".join(path.parent.relative_to(ROOT).parts)
        names = [importlib.util.resolve_name(name, package) for name in imports_of(path)]
        # The launcher is the released command's entry point, so it stands above all.
        assert path.name == "launcher.py" or not [n for n in names if n.startswith(later)], path


def test_pages_reach_the_mathematics_only_through_what_core_exports():
    allowed = {*core.__all__, *ABOVE_THE_MATHEMATICS, "caching", "checks"}
    for path in (ROOT / "pages").rglob("*.py"):
        used = {name.split(".")[1] for name in imports_of(path) if name.startswith("core.")}
        used |= set(re.findall(r"\bcore\.(\w+)", path.read_text(encoding="utf-8")))
        assert used <= allowed, path


@pytest.mark.slow
def test_the_views_and_the_report_load_no_streamlit():
    code = (
        "import sys; import pages.ui.report.command; "
        "from pages.ui import registry; registry.pages(); "
        "print('streamlit' in sys.modules)"
    )
    assert subprocess.check_output([sys.executable, "-c", code], cwd=ROOT).strip() == b"False"


@pytest.mark.slow
@pytest.mark.parametrize(("chosen", "expected"), [(None, b"1"), ("3", b"3")])
def test_the_app_limits_blas_threads_before_numpy_loads_unless_told_otherwise(chosen, expected):
    environment = {k: v for k, v in os.environ.items() if k != "OPENBLAS_NUM_THREADS"}
    environment |= {"OPENBLAS_NUM_THREADS": chosen} if chosen else {}
    code = (
        "import os, sys, streamlit.web.bootstrap; assert 'numpy' not in sys.modules; "
        "seen = []; sys.addaudithook(lambda event, given: event == 'import' and given[0] == "
        "'numpy' and seen.append(os.getenv('OPENBLAS_NUM_THREADS'))); "
        "import pages.ui; print(seen[0])"
    )
    found = subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, env=environment)
    assert found.strip() == expected


@pytest.mark.parametrize("path", [ROOT / "app.py", *sorted(ROOT.glob("pages/*.py"))])
def test_every_entry_to_the_app_imports_that_limit_first(path):
    first = re.search(r"^(?:from|import) (\S+)", path.read_text(encoding="utf-8"), re.MULTILINE)
    assert first[1].startswith("pages.ui")


def test_one_module_makes_every_private_call_into_streamlit_or_starlette():
    private = re.compile(r"starlette|streamlit\.(runtime|web)")
    users = {
        p.name for p in (ROOT / "pages").rglob("*.py") if any(map(private.match, imports_of(p)))
    }
    assert users <= {"internals.py", "launcher.py"}


def test_every_script_first_waits_for_core_so_that_a_cold_server_cannot_deadlock():
    for path in [ROOT / "app.py", *ROOT.glob("pages/[a-z]*.py")]:
        after_docstring = ast.parse(path.read_text("utf-8")).body[1]
        assert ast.unparse(after_docstring) == "import pages.ui", path
