"""Every code block of the manual, and every example, runs as written."""

import doctest
import re
import runpy
import shlex
import sys
from pathlib import Path

import pytest
from matplotlib import pyplot

import thermo_localcomp as lc
from thermo_localcomp.cli.main import main

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
pytestmark = pytest.mark.filterwarnings("ignore::thermo_localcomp.errors.ReliabilityWarning")


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    yield
    pyplot.close("all")


def run_commands(block):
    """The lines that call the command, alone or after an install."""
    for line in block.replace("\\\n", " ").splitlines():
        if line.startswith("thermo-localcomp") or "&& thermo-localcomp" in line:
            words = shlex.split(line.rpartition("&& ")[2], comments=True)
            assert main(words[1 : words.index(">") if ">" in words else None]) == 0, line


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_code_blocks(page):
    namespace = {"__name__": "manual"}
    for language, block in re.findall(r"^```(\w*)\n(.*?)^```", page.read_text(encoding="utf-8"), re.M | re.S):
        if language == "sh":
            run_commands(block)
        elif language == "python" and ">>>" in block:
            test = doctest.DocTestParser().get_doctest(block, namespace, page.name, str(page), 0)
            runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE)
            assert runner.run(test, clear_globs=False).failed == 0
            namespace = test.globs
        elif language == "python":
            exec(compile(block, page.name, "exec"), namespace)
        else:
            assert language in ("text", "json", "csv"), f"Label the block: {block}"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    for target in re.findall(r"\]\((?!https?:)([^)#]+)", re.sub(r"`+[^`]*`+", "", page.read_text(encoding="utf-8"))):
        assert (page.parent / target).exists(), target


def test_every_public_name_is_in_the_manual():
    text = "".join(page.read_text(encoding="utf-8") for page in PAGES)
    assert [name for name in lc.__all__ if not (getattr(lc, name) and re.search(rf"\b{name}\b", text))] == []


@pytest.mark.parametrize("example", sorted((ROOT / "examples").glob("*.py")), ids=lambda path: path.name)
def test_examples(example, monkeypatch, capsys):
    monkeypatch.setattr(sys, "argv", [str(example)])
    runpy.run_path(str(example), run_name="__main__")
    assert re.search(r"\d", capsys.readouterr().out)
