import json
import shlex

import pytest

import faulhaber as fh
from faulhaber.cli.main import main


@pytest.fixture
def run(capsys):
    def command(line):
        return main(shlex.split(line)), *capsys.readouterr()

    return command


@pytest.mark.parametrize(
    ("line", "answer"),
    [
        ("sum k^7 --form faulhaber", "(6*N^4 - 4*N^3 + N^2)/3\nwhere N = n*(n + 1)/2"),
        ("sum -k^2 --from -1 --to 3", "-15"),
        ("sum --to 3 -k", "-6"),
        ("sum k --from 3 --to 1 --step -h --let h=1", "6"),
        ("sum k*x^k --to 9 --let x=1", "45"),
        ("sum 1/k --to 3", "11/6"),
        ("sum 'sum(sum(1, j, i + 1, 4), i, 1, 4)'", "6"),
        ("sum 1/k --terms 1 --variable n --format unicode", "log(n) + γ + 1/(2n) + O(1/n²)"),
        ("sum k/2^k --to inf", "2"),
        ("sum 1/k^2 --to inf", "1.64493406684822643647241516665"),
        ("sum sqrt(k) --from 4 --to 4", "2.00000000000000000000000000000"),
        ("sum k^3 --to 1e18 --mod 1e9+7", str(fh.power_sum(10**18, 3) % (10**9 + 7))),
        ("sum sqrt(2k+1)", "sqrt(2)*zeta(-1/2, 3/2) - sqrt(2)*zeta(-1/2, n + 3/2)"),
        ("sum k --format latex", r"\frac{n \left(n + 1\right)}{2}"),
        ("coefficient 1 --w -1/2", "-5/24"),
        (
            "table sums --from 1 --to 2 --format csv",
            "m,sum\n1,n*(n + 1)/2\n2,n*(n + 1)*(2*n + 1)/6",
        ),
        ("table values k^2 --from 0 --to 2 --format b-file", "0 0\n1 1\n2 5"),
        ("table values k 1/k --to 2", "n  k  1/k\n1  1    1\n2  3  3/2"),
        (
            "table bernoulli --to 1 --plus --format markdown",
            "| k | B_k |\n| --: | --: |\n| 0 | 1 |\n| 1 | 1/2 |",
        ),
        ("table bernoulli --from 60 --to 60 --format csv", f"k,B_k\n60,{fh.bernoulli(60)}"),
        ("table coefficients --from 3 --to 3 --format csv", "m,A_0,A_1,A_2\n3,1,-1/2,0"),
    ],
)
def test_stdout_holds_the_answer_alone(run, line, answer):
    note = "note: the sum is pi^2/6.\n" if "1/k^2 --to inf" in line else ""
    assert run(line) == (0, f"{answer}\n", note)


def test_a_fractional_power_gives_its_series(run):
    assert run("sum k^(-1/3)")[1] == f"{fh.Sum('k^(-1/3)').series()}\n"


def test_a_series_at_a_number_says_how_far_off_it_is(run):
    status, out, err = run("sum 1/k --to 10 --terms 2")
    assert (status, out[:7]) == (0, "2.92896") and "within" in err


@pytest.mark.parametrize(
    ("line", "kind"),
    [
        ("sum k", "formula"),
        ("sum k --to 3", "value"),
        ("sum k --to 3 --mod 5", "residue"),
        ("sum k --to 3 --digits 5", "approximation"),
        ("sum 1/k --terms 2", "series"),
        ("table sums", "table"),
    ],
)
def test_json_is_one_object_with_a_kind(run, line, kind):
    assert json.loads(run(f"{line} --format json")[1])["kind"] == kind


@pytest.mark.parametrize(
    ("line", "note"),
    [
        ("sum k --from 5 --to 2", "runs backwards"),
        ("sum 'sum(sum(1, j, i + 2, n), i, 1, n)'", "an inner range runs backwards"),
        ("sum k^1/2", "read as (k^1)/2"),
        ("sum k --to 1/2n", "read as (1/2)*n"),
        ("table sums --form faulhaber", "N = n*(n + 1)/2"),
    ],
)
def test_notes_go_to_stderr(run, line, note):
    status, out, err = run(line)
    assert status == 0 and note in err and "note" not in out


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("sum", "SUMMAND"),
        ("add k", "invalid choice"),
        ("sum k --mod 5 --digits 3", "not allowed with"),
        ("sum k --form fancy", "--form"),
        ("sum k --mod 5", "give a number for n"),
        ("sum k --to 5 --mod 0", "--mod must be at least 1"),
        ("sum k --let n", "--let takes"),
        ("sum 'sum(k, k, 5, n)' --from 1", "whole sum"),
        ("sum k --let n=1 --let n=2", "two values"),
        ("sum k --to 5 --digits 5 --format c", "for formulas"),
        ("sum k^2 --explain --terms 3", "--explain"),
        ("sum k^-2 --plot x.png", "--plot needs a number"),
        ("sum 2^k --terms 3", "powers of k"),
        ("sum 1/k --from 6 --to 5 --terms 3", "--to must be at least 6"),
        ("table values 1/k --format b-file", "integers"),
        ("table values a*k", "n alone"),
        ("table sums --from 5 --to 2", "--to must be at least 5"),
        ("table values --to 1e12", "limit"),
        ("table values --from 1e5000", "at least about 10^5000"),
        ("sum k^40000", "GiB"),
    ],
)
def test_bad_input_gets_one_message_and_status_2(run, line, message):
    status, out, err = run(line)
    assert (status, out) == (2, "") and err.startswith("error: ") and message in err


def test_a_check_of_no_terms_ignores_the_repeat(run):
    assert run("sum 0*log(-1) --repeat 10^7 --check")[:2] == (0, "0\n")


def test_a_series_is_checked_at_whole_bounds(run):
    assert run("sum 'sum(k^2, i, j, k)' --index k --terms 2 --check")[0] == 0
    assert "conditions" in run("sum 'sum(k, i, 1, j)' --index k --terms 2 --backwards empty")[2]


def test_a_million_digits_print(run):
    assert run("sum 1 --to 10^1000000")[1] == "1" + "0" * 10**6 + "\n"


@pytest.mark.parametrize(
    ("line", "text"), [("--version", fh.__version__), ("", "examples:"), ("sum -h", "--repeat")]
)
def test_help_and_version(capsys, line, text):
    with pytest.raises(SystemExit, match="0"):
        main(line.split())
    assert text in capsys.readouterr().out
