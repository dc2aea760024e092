"""In a table the user's text stays text, and every letter is defined."""

import math

import pytest

import faulhaber as fh
from faulhaber.cli.main import main
from faulhaber.render.tables import table


@pytest.fixture
def run(capsys):
    def command(*words):
        assert main(["table", *words]) == 0
        return capsys.readouterr()

    return command


@pytest.mark.parametrize(
    ("summand", "format", "header"),
    [
        ("2*k^2+3*k", "markdown", "| n | `2*k^2+3*k` |"),
        ("k**2+k**3", "markdown", "| n | `k**2+k**3` |"),
        (r"2\,k", "markdown", r"| n | `2\,k` |"),
        ("2*k", "markdown", "| n | 2*k |"),
        ("k+\n1", "markdown", "| n | k+ 1 |"),
        ("-k+1", "csv", "n,(-k+1)"),
        (" +k", "csv", "n,( +k)"),
        ("-1", "csv", "n,-1"),
        (r"\frac{1}{k}", "latex", r"\text{n} & \frac{1}{k} \\"),
        ("k²", "latex", r"\text{n} & k^{2} \\"),
    ],
)
def test_a_header_is_not_taken_for_markup(run, summand, format, header):
    assert header in run("values", summand, "--to", "2", "--format", format).out.splitlines()


def test_signs_that_a_format_has_its_own_use_for():
    assert table(["|k|", "a`b", "A_0"], [], "markdown").startswith(r"| `\|k\|` | `` a`b `` | A_0 |")
    assert r"\text{a}{\backslash}\text{b}{<}\text{c}" in table([r"a\b<c"], [], "latex")


@pytest.mark.parametrize(("form", "letter"), [("faulhaber", "N"), ("jacobi", "u")])
@pytest.mark.parametrize("repeat", "123")
@pytest.mark.parametrize("last", "123")
def test_every_letter_is_defined(run, form, letter, repeat, last):
    out, err = run("sums", "--form", form, "--repeat", repeat, "--to", last)
    assert (out + err).count(f"{letter} = n*(n + {repeat})") == 1


def test_a_doubtful_reading_is_noted(run):
    assert "is read as" in run("values", "k^1/2").err


@pytest.mark.parametrize("modulus", [1, 2, 7, 49, 691, 2**64 + 13])
@pytest.mark.parametrize(("first", "last"), [(0, 40), (1, 2), (35, 36)])
def test_bernoulli_residues_are_those_of_the_numbers(run, modulus, first, last):
    def residue(k):
        b = fh.bernoulli(k, plus=True)
        if math.gcd(b.denominator, modulus) > 1:
            return "none"
        return b.numerator * pow(b.denominator, -1, modulus) % modulus

    line = f"bernoulli --from {first} --to {last} --mod {modulus} --plus --format csv"
    out, err = run(*line.split())
    assert out.split() == ["k,B_k", *(f"{k},{residue(k)}" for k in range(first, last + 1))]
    assert ("none" in out) == ("no inverse" in err)


def test_so_is_one_in_a_function_to_decompose(capsys):
    assert main(["decompose", "n^1/2", "--r", "1", "--s", "0"]) == 0
    assert "is read as" in capsys.readouterr().err
