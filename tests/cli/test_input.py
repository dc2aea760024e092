"""A sum without the word `sum`, and from standard input."""

import codecs
import io
import re
import shlex
import sys

import pytest

from faulhaber.cli.main import main
from faulhaber.core import limits


@pytest.fixture
def run(capsys, monkeypatch):
    def command(*words, stdin=b""):
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(stdin), "ascii"))
        return main(words), *capsys.readouterr()

    return command


@pytest.mark.parametrize(
    "words",
    [["k^3"], ["k"], ["-k^2", "--to", "4"], ["--to", "4", "k"], ["sum(k, k, 1, 3)"], ["alpha"]],
)
def test_the_word_sum_may_be_left_out(run, words):
    assert run(*words) == run("sum", *words)
    assert run(*words)[0] == 0


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["smu", "k"], "`faulhaber sum`"),
        (["Sum", "k"], "`faulhaber sum`"),
        (["tabel", "sums"], "`faulhaber table`"),
        (["staircase"], "`faulhaber staircases`"),
        (["-V"], "`faulhaber --version`"),
        (["help"], "`faulhaber --help`"),
        (["bernoulli", "4"], "`faulhaber table bernoulli`"),
        (["--format", "json", "riddle"], "the command comes first"),
        (["k", "+", "1"], "quotes"),
    ],
)
def test_a_near_miss_is_not_summed(run, words, message):
    status, out, err = run(*words)
    assert (status, out) == (2, "")
    assert message in err


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    ("mark", "encoding"),
    [
        (b"", "utf-8"),
        (codecs.BOM_UTF8, "utf-8"),
        (codecs.BOM_UTF16_LE, "utf-16-le"),
        (codecs.BOM_UTF16_BE, "utf-16-be"),
        (codecs.BOM_UTF32_LE, "utf-32-le"),
    ],
)
def test_standard_input_as_editors_save_it(run, mark, encoding, end):
    data = mark + f"\tk² +{end}\tk{end}{end}".encode(encoding)
    assert run("-", "--to", "3", stdin=data) == (0, "20\n", "")
    assert run("sum", "--to", "3", "-", stdin=data) == (0, "20\n", "")


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"", "is empty"),
        (codecs.BOM_UTF8 + b" \r\n", "is empty"),
        ("k +\nk²".encode("cp1252"), "not UTF-8: line 2 has the byte 0xB2"),
        ("k".encode("utf-16-le"), "unmarked UTF-16"),
        ("k+k".encode("utf-16")[:-1], "not UTF-16"),
        (b"k+" * 60, "past the limit of 100 bytes"),
    ],
)
def test_input_that_cannot_be_read_says_why(run, monkeypatch, data, message):
    monkeypatch.setattr(limits, "MAX_LENGTH", 100)
    status, out, err = run("-", stdin=data)
    assert (status, out) == (2, "")
    assert message in err


@pytest.mark.parametrize("command", [[], ["sum"]])
def test_the_examples_in_the_help_are_answered(run, capsys, command):
    with pytest.raises(SystemExit):
        main([*command, "--help"])
    lines = re.findall(r"^  faulhaber (.*?)(?:  .*)?$", capsys.readouterr().out, re.MULTILINE)
    quick = [
        line.removesuffix(" < loops.c")
        for line in lines
        if "10000" not in line and "10^7" not in line
    ]
    assert len(quick) > 5
    for line in quick:
        assert run(*shlex.split(line), stdin=b"for (i = 0; i < n; i++) x++;")[0] == 0, line
