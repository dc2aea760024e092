import json
import shlex

import pytest

from faulhaber.cli.main import main


@pytest.fixture
def run(capsys):
    def run(command, status=0):
        assert main(shlex.split(command)) == status
        return capsys.readouterr()

    return run


@pytest.mark.parametrize(
    ("command", "kind", "in_latex"),
    [
        ("decompose x^2 --r 1 --s 0", "decomposition", r"h\left(x\right) = -x"),
        ("decompose 2^n --r 1 --s 0", "table", r"2 & 4 & \frac{11}{4} & \frac{5}{4}"),
        ("staircases 4 2", "staircases", r"& \boxed{3} \\ \boxed{2} & \boxed{3} & \boxed{4}"),
        ("riddle", "riddle", "x_{1} = 9"),
        ("table central", "table", r"5 & 0 & \frac{1}{16} & 0 & \frac{5}{2}"),
        ("table central --polynomials", "table", "1 & n^{2} &"),
        ("table staircases --from 1", "table", "6 & 20 & 170 & 600 & 600"),
    ],
)
def test_every_format(run, command, kind, in_latex):
    text = run(command).out
    assert text.isascii()
    assert run(f"{command} --format unicode").out.count("\n") == text.count("\n")
    assert json.loads(run(f"{command} --format json").out)["kind"] == kind
    assert in_latex in run(f"{command} --format latex").out


def test_polynomial_parts_may_hold_other_letters(run):
    assert run("decompose 'a n^2 + b n' --r 0 --s 0") == ("g(n) = a*n^2\nh(n) = b*n\n", "")


def test_a_split_that_is_not_unique_says_so(run):
    assert "anything at 0. These are the only" in run("decompose -n --r 0 --s 1").err
    out, err = run("decompose 2^k --r 4 --s -1 --from -2 --to -1 --format text")
    assert out.split() == ["k", "f", "g", "h", "-2", "1/4", "1/4", "0", "-1", "1/2", "1/2", "0"]
    assert "anything at -2..0" in err


def test_drawings_fit_the_page(run):
    lines = run("staircases 14 2 --first 30").out.splitlines()
    assert max(map(len, lines)) <= 80
    assert "|  1 |  2 | 14 |" in "".join(lines)
    assert "".join(lines).count("|") == 30 * 2 * 4


@pytest.mark.parametrize(
    "arguments", ["3 0", "3 5", "5 2 --first 0", "200 101", "10^5000 1 --first 0"]
)
def test_a_count_without_drawings(run, arguments):
    [line] = run(f"staircases {arguments}").out.splitlines()
    assert line.startswith("D(")


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("decompose n --r 1", "--s"),
        ("decompose n --r 1/2 --s 0", "--r must be an integer"),
        ("decompose 2^n --r 1 --s 0 --to 10^12", "limit"),
        ("decompose n^60000 --r 10^400 --s 0", "limit"),
        ("staircases 5 -1", "K must be at least 0"),
        ("staircases 50 20 --first 10^12", "--first"),
        ("staircases 10^400 10^9", "limit"),
        ("table central --to 10^400", "limit"),
        ("table central --polynomials --to 10^5", "limit"),
        ("table staircases --to 10^5", "limit"),
    ],
)
def test_refusals(run, command, message):
    assert message in run(command, status=2).err
