"""Random sums of every family, each with a plain loop that shares no code with the package.

The quick suite runs a few hundred of them, and tests/long/soak.py as many as you like.
"""

import math
import re
import subprocess
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction

import mpmath
from oracle import claimed_value, evaluate, printed_value, to_mp, total_of

import faulhaber as fh

FORMS = ["expanded", "factored", "faulhaber", "jacobi", "central", "stirling", "stirling-rising"]
MODULI = [1, 2, 7, 12, 64, 97, 1009, 10**9, 998244353, 2**61 - 1, 2**64, 10**40 + 121]


@dataclass
class Problem:
    """`ranges` are (index, start, stop, step), outermost first; `point` gives the letters."""

    summand: str
    ranges: list
    repeat: int
    backwards: str
    point: dict
    has_formula: bool = False  # Whether it is in the manual's table, and so may not be refused.

    def stated(self):
        total = self.summand
        for depth, (index, start, stop, step) in reversed(list(enumerate(self.ranges))):
            repeat = 1 if depth else self.repeat
            bounds = {"start": start, "stop": stop, "step": step}
            total = fh.Sum(total, index=index, repeat=repeat, backwards=self.backwards, **bounds)
        return total

    def loop(self, point=None, depth=0):
        point = point or self.point
        if depth == len(self.ranges):
            return evaluate(self.summand, point)
        index, *bounds = self.ranges[depth]
        start, stop, step = (evaluate(bound, point) for bound in bounds)
        count, repeat = math.floor((stop - start) / step) + 1, 1 if depth else self.repeat

        def term(j):
            return self.loop({**point, index: start + j * step}, depth + 1)

        if self.backwards == "empty" and count <= 0:
            return Fraction(0)
        if -repeat < count <= 0:
            return Fraction(0)
        if repeat == 0:
            return term(count - 1)
        row = [term(j) for j in (range(count) if count > 0 else range(-1, count - 1, -1))]
        for _ in range(repeat - 1):  # Going backwards, a running sum leaves out its own term.
            sums = [total_of(row[: i + (count > 0)]) for i in range(len(row))]
            row = sums if count > 0 else [-x for x in sums]
        return total_of(row) if count > 0 else -total_of(row)


def _term(rng, k, others, degrees):
    parts = [
        rng.choice(
            [
                "1",
                "1",
                "1",
                "2",
                "-3",
                "1/2",
                "5/6",
                "a",
                "n",
                *others,
                *(f"1/{i}" for i in others if i != k),
            ]
        )
    ]
    if rng.random() < 0.04:
        parts.append(rng.choice(["pi", "sqrt(2)", "I", "(1+I)", "sqrt(1-pi)", "1/(1+cbrt(2))"]))
    base = rng.choice(
        [k, k, k, f"(2*{k}-1)", f"({k}+3)", f"({k}/2+1)", f"(9-{k})", f"(-{k})", f"({k}+a)"]
    )
    kind = rng.random()
    if kind < 0.7:
        parts.append(f"{base}^{rng.choice(degrees)}")
        if rng.random() < 0.35:
            ratio = rng.choice(
                ["2", "3", "(-1)", "(-2)", "(1/2)", "(-2/3)", "x", "x", "(x+1)", "y"]
            )
            if rng.random() < 0.05:
                ratio = rng.choice(["sqrt(2)", "(1+I)", "(1/e)", "sqrt(y)"])
            parts.append(f"{ratio}^{rng.choice([k, k, f'({k}+1)', f'(2*{k})', f'(n-{k})'])}")
    else:
        exponents = ["-1", "-1", "-2", "-3", "m", "-m", "1/2", "-1/3", "3/2", "-1/2+3*I"]
        parts.append(rng.choice([f"{base}^({rng.choice(exponents)})"] * 9 + [f"cbrt{f'({base})'}"]))
        parts += rng.choice([[], [], [], [f"(-1)^{k}"]])
    if rng.random() < 0.3:
        parts.append(rng.choice([f"({k}+1)", f"({k}^2-2)", f"binomial({k}, 3)", f"(a*{k}-1)"]))
    return "*".join(parts)


# Factors of each family. `{x}` is a linear form that is positive from k = 1 on.
FAMILIES = {
    "piecewise": ["abs({y})", "min({y}, n)", "max({y}, 2)", "[{y} < n]", "[mod({y}, 3) = 1]"],
    "floors": ["floor({y}/3)", "ceil({y}/2)^2", "mod({y}, 4)", "floor({y}/2)*mod(k, 3)"],
    "levels": ["floor(sqrt(k))", "ceil(sqrt(k + 2))^2", "floor(log(k, 2))", "ceil(log(k, 3))"],
    "lerch": ["1/{x}", "1/{x}^2", "sqrt({x})", "{x}^(-1/3)"],
    "rational": ["1/(k^2 + 1)", "1/({x}*({x} + 2))", "(2*k + 1)/((k^2 + 1)*(k^2 + 2*k + 2))"],
    "logarithmic": ["log({x})", "log({x})^2", "log({x})/{x}^2", "log((k + 1)/{x})"],
    "harmonic": ["harmonic(k)", "harmonic(k + 2)", "harmonic(k, 2)", "harmonic(2*k)"],
    "trigonometric": ["sin({y})", "cos(a*k)", "sin(k)*cos(2*k + 1)", "cosh({y})", "cos(k*pi/3)^2"],
    "fibonacci": ["fibonacci({y})", "fibonacci(k)^2", "fibonacci(k)*fibonacci(n - k)"],
    "moments": ["binomial(n, k)"],
    "hypergeometric": ["k*factorial(k)", "k/factorial(k + 1)", "binomial(k + m, m)"],
    "termwise": ["sin(k^2)", "k^k", "sqrt(k^2 + a^2)", "floor(100/k)", "atan(k)/factorial(k)"],
}
_WITHOUT_RATIO = ("levels", "logarithmic", "hypergeometric")


def family_problem(rng, family):
    """Return one sum of a family, with polynomials and ratios wherever its row allows them."""
    x = rng.choice(["k", "k", "(k + 1)", "(2*k - 1)", "(3*k + 2)"])
    y = rng.choice(["k", "k", "(k - 4)", "(2*k + 1)", "(5 - 3*k)", "(k + b)"])
    parts = [rng.choice(["1", "-2", "1/3", "a"]), rng.choice(FAMILIES[family]).format(x=x, y=y)]
    if family != "hypergeometric":
        parts.append(rng.choice(["1", "1", "k", "(k^2 - 2)", "(2*k + n)"]))
    if family not in _WITHOUT_RATIO and rng.random() < 0.4:
        parts.append(rng.choice(["2^k", "(-1)^k", "(1/3)^k", "x^k"]))
    summand = "*".join(parts) + rng.choice(["", "", " + k", " - 1/(k + 1)"])
    plain = family == "moments" or rng.random() < 0.7
    span = (
        "k",
        rng.choice(["1", "1", "2", "4"]),
        "n" if plain else rng.choice(["2*n", "n + 3"]),
        "1",
    )
    if not plain and rng.random() < 0.5:
        span = *span[:3], rng.choice(["2", "3"])
    repeat = 1 if plain else rng.choice([1, 1, 2])
    point = _point(rng, range(-2, 20))
    has_formula = plain and family != "termwise" and not re.search(r"log\S*( . \d\))?\)/", summand)
    return Problem(summand, [span], repeat, rng.choice(["signed", "empty"]), point, has_formula)


def random_problem(rng):
    """Return a sum of powers, perhaps nested, or one of another family."""
    if rng.random() < 0.5:
        return family_problem(rng, rng.choice(list(FAMILIES)))
    return power_problem(rng)


def power_problem(rng):
    fractional = rng.random() < 0.1
    ranges, indices = [], "kji"[: rng.choice([1, 1, 1, 1, 2, 2, 3])]
    for depth, index in enumerate(indices):
        outer = list(indices[:depth])
        start = rng.choice(
            ["1"] * 5 + ["0", "0", "3", "-2", "b", *outer, *(f"{i}+1" for i in outer)]
        )
        stop = rng.choice(["n"] * 6 + ["2*n", "n-2", "b+n", "7", "2^m", *outer * 6])
        step = rng.choice(["1"] * (12 if depth else 6) + ["2", "3", "-1", "-2", "h"])
        if fractional and not depth:
            start, step = rng.choice([start, "1/2", "-1/3"]), rng.choice(["1", "1/2", "-3/2"])
        ranges.append((index, start, stop, step))
    repeat = rng.choice([1] * 6 + [0, 2, 2, 3])
    degrees = [0, 1, 1, 2, 2, 3] + [4, 5, 8] * (len(indices) == 1)
    if len(indices) == 1 and step == "1" and start != "b" and rng.random() < 0.1:
        degrees = [31, 32, 33, 34]  # Either side of the largest power that is multiplied out.
    count = 1 if degrees[0] else rng.choice([1, 1, 1, 2, 3])
    terms = [_term(rng, rng.choice(indices), indices[1:], degrees) for _ in range(count)]
    point = _point(rng, [*range(-3, 4), *range(9 if len(indices) > 1 else 15)])
    summand, backwards = " + ".join(terms), rng.choice(["signed"] * 3 + ["empty"])
    polynomial = not re.search(r"\^\(?[-a-z]|\^\(\d/|cbrt|1/[ij]|\^\(\d\*", summand)
    linear = not any(bound in ("h", "2^m") for span in ranges for bound in span)
    has_formula = polynomial and linear and not fractional and repeat == 1
    return Problem(summand, ranges, repeat, backwards, point, has_formula)


def _point(rng, stops):
    choices = {
        "n": stops,
        "b": range(-3, 6),
        "m": range(5),
        "h": [1, 2, -1, 3, Fraction(1, 2)],
        "a": [0, 1, 2, 5, -3, Fraction(1, 2), Fraction(-7, 3)],
        "x": [0, 1, 1, -1, 2, 3, Fraction(1, 2), -2],
        "y": [1, 2, Fraction(3, 2)],
    }
    return {name: Fraction(rng.choice(values)) for name, values in choices.items()}


def close(got, true, digits=40):
    if isinstance(got, Fraction | int) and isinstance(true, Fraction):
        return got == true
    return (
        abs(to_mp(Fraction(got) if isinstance(got, int) else got) - to_mp(true))
        <= (abs(to_mp(true)) + 1) / 10**digits
    )


def hold_against_the_loop(problem, rng):
    """Assert that each kind of answer is the loop's, and return the kinds that were given."""
    try:
        true = problem.loop()
    except ZeroDivisionError:
        true = None
    given = set()
    try:
        general = problem.stated()
        letters = fh.core.tree.letters(general._sigma)
        point = {name: value for name, value in problem.point.items() if name in letters}
        total = general.at(**point)
        digits = total.approx(20)
    except fh.FaulhaberError as error:
        assert true is None, f"a finite sum is refused: {error}"
        return given
    if (
        true is None
        and re.match(r"a\*.*(harmonic|factorial|log|sqrt)", problem.summand)
        and not point["a"]
    ):
        return given  # A function that is multiplied by 0 may go unevaluated.
    assert true is not None, f"an answer in spite of a pole: {digits}"
    for got, part in ((digits.real, mpmath.re(to_mp(true))), (digits.imag, mpmath.im(to_mp(true)))):
        assert (
            abs(mpmath.mpf(str(got)) - part)
            <= abs(part) / 10**19 + abs(to_mp(true)) / 10**45 + 1e-30
        )
    given.add("digits")
    if isinstance(true, Fraction):
        assert total.exact() == true
        given |= {"exact", _residue(total, true, rng.choice(MODULI))}
    return given | _formula(problem, general, point, true, rng)


def _residue(total, true, modulus):
    try:
        got = total.mod(modulus)
    except fh.FaulhaberError as error:
        assert "not invertible" in str(error) and math.gcd(true.denominator, modulus) > 1
        return "no residue"
    assert got == true.numerator * pow(true.denominator, -1, modulus) % modulus
    return "residue"


def _formula(problem, general, point, true, rng):
    try:
        formula = general.formula(rng.choice([None, "expanded"]))
    except fh.FaulhaberError as error:
        assert not problem.has_formula, f"a formula is refused: {error}"
        expected = "formula|pole|negative ratio|division by zero|cases|regions|steps of reasoning"
        assert isinstance(error, fh.LimitError) or re.search(expected, str(error)), error
        return {"no formula"}
    with suppress(fh.UnsupportedError):
        formula = formula.to(rng.choice(FORMS)) if formula.form == "factored" else formula
    given = set()
    if isinstance(true, Fraction):
        assert formula(**point) == true
    if len(str(formula)) > 20_000:  # More than Python's own parser reads in one line.
        return given
    printed = _held(printed_value, formula, point, true)
    claimed = _held(claimed_value, formula, point, true)
    if printed is None and claimed is not None:  # Only a half-line such as a > 0 may be widened.
        assert re.search(" [<>] ", str(formula)), f"only JSON claims a value:\n{formula}"
    given |= {"formula"} if claimed is not None else set()
    try:
        code = formula.render("python")
    except fh.UnsupportedError:
        return given
    # With a fractional step h, the code refuses x^h even where it would cancel.
    if None not in (claimed, printed) and isinstance(true, Fraction) and point.get("h", 1) % 1 == 0:
        exec(code, scope := {})
        assert scope["power_sum"](**point) == true, code
        given.add("python")
    return given


def _held(read, formula, point, true):
    """Assert that the formula is defined and right here, if it claims a value."""
    try:
        found = read(formula, point)
    except ZeroDivisionError:
        # Text leaves the sum's own poles unsaid, though an empty range does not meet them.
        assert read is printed_value and claimed_value(formula, point) in (None, 0), formula
        return None
    if found is not None and not close(found, true, 25):  # A high degree may cancel our digits.
        with mpmath.workdps(200):
            found = read(formula, point)
        assert close(found, true, 25), f"{formula}\ngives {found}, not {true}"
    return found


def run_c(calls, folder):
    """Compile each (source, arguments) strictly, and return what its `power_sum` gives."""
    units, prints = [], []
    for number, (source, arguments) in enumerate(calls):
        units.append(folder / f"sum{number}.c")
        units[-1].write_text(f"#define power_sum power_sum{number}\n{source}\n")
        types = ", ".join(["uint64_t"] * len(arguments[0])) or "void"
        prints.append(f"uint64_t power_sum{number}({types});")
        for values in arguments:
            call = f"power_sum{number}({', '.join(f'{value}u' for value in values)})"
            prints.append(f'printf("%" PRIu64 "\\n", {call});')
    main = (
        "#include <inttypes.h>\n#include <stdio.h>\nint main(void) {\n" + "\n".join(prints) + "}\n"
    )
    (folder / "main.c").write_text(main)
    flags = "-std=c11 -Wall -Wextra -Wpedantic -Wconversion -Wshadow -Werror -fsanitize=undefined"
    command = [
        "cc",
        *flags.split(),
        "-fno-sanitize-recover",
        "-o",
        folder / "run",
        folder / "main.c",
    ]
    subprocess.run([*command, *units], check=True)
    output = subprocess.run([folder / "run"], check=True, capture_output=True, text=True).stdout
    return [int(line) for line in output.split()]
