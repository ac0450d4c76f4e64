"""Imports run one way, and core stays pure."""

import ast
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
]


def test_core_loads_neither_streamlit_nor_altair():
    code = "import sys, core; print(sorted({'streamlit', 'altair', 'pages'} & set(sys.modules)))"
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
                assert not roots & {"streamlit", "altair", "pages", "core", "aginglab"}, path


def test_every_folder_of_source_is_installed():
    settings = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
    folders = {path.parent for top in ("core", "pages") for path in (ROOT / top).rglob("*.py")}
    names = {".".join(["aginglab", *folder.relative_to(ROOT).parts]) for folder in folders}
    assert names <= set(settings["tool"]["setuptools"]["packages"])


def imports_of(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from (
                f"{'.' * node.level}{node.module or ''}.{alias.name}" for alias in node.names
            )


def test_pages_use_only_what_core_exports():
    for path in (ROOT / "pages").rglob("*.py"):
        used = {name[5:] for name in imports_of(path) if name.startswith("core.")}
        used |= set(re.findall(r"\bcore\.(\w+)", path.read_text(encoding="utf-8")))
        assert used <= {*core.__all__, "caching", "caching.cached_property"}, path


def test_the_views_and_the_report_load_no_streamlit():
    code = (
        "import sys; import pages.ui.report.command; "
        "from pages.ui.frame import registry; registry.pages(); "
        "print('streamlit' in sys.modules)"
    )
    assert subprocess.check_output([sys.executable, "-c", code], cwd=ROOT).strip() == b"False"


@pytest.mark.parametrize(("chosen", "expected"), [(None, b"1"), ("3", b"3")])
def test_the_app_limits_blas_threads_before_numpy_loads_unless_told_otherwise(chosen, expected):
    environment = {k: v for k, v in os.environ.items() if k != "OPENBLAS_NUM_THREADS"}
    environment |= {"OPENBLAS_NUM_THREADS": chosen} if chosen else {}
    code = (
        "import os, sys, streamlit.web.bootstrap, pages.ui; assert 'numpy' not in sys.modules; "
        "print(os.environ['OPENBLAS_NUM_THREADS'])"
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
