"""The examples in the README and the manual print what they say."""

import doctest
import re
import shlex
from pathlib import Path

import pytest

import faulhaber
from faulhaber.cli.main import main

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


def blocks(page, language):
    return re.findall(
        rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.DOTALL | re.MULTILINE
    )


SESSIONS = [
    pytest.param(line, output, id=f"{page.name}: {line}")
    for page in PAGES
    for block in blocks(page, "console")
    for line, output in re.findall(r"^\$ faulhaber (.*)\n((?:(?!\$ ).*\n)*)", block, re.MULTILINE)
]


@pytest.mark.parametrize(("line", "output"), SESSIONS)
def test_commands(line, output, capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    status = main(shlex.split(line, comments=True))
    out, err = capsys.readouterr()
    assert status == (2 if output.startswith("error:") else 0)
    shown = err + out if output.startswith(("error:", "note:")) else out
    assert doctest.OutputChecker().check_output(output, shown, doctest.ELLIPSIS), shown


@pytest.mark.parametrize("page", [p for p in PAGES if blocks(p, "pycon")], ids=lambda p: p.name)
def test_python(page):
    text = "\n".join(blocks(page, "pycon"))
    test = doctest.DocTestParser().get_doctest(text, {"fh": faulhaber}, page.name, None, 0)
    assert not doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(test).failed


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    targets = re.findall(r"\]\((?!https?:)([\w./-]+\.\w+)[#)]", page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []
