"""Random sums from the whole class, each with a plain loop that shares no code with the package.

The quick suite runs a few hundred of them, and tests/long/soak.py as many as you like.
"""

import ast
import math
import operator
import subprocess
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from functools import cache

import mpmath

import faulhaber as fh

mpmath.mp.dps = 60
FORMS = ["expanded", "factored", "faulhaber", "jacobi", "central", "stirling", "stirling-rising"]
MODULI = [1, 2, 7, 12, 64, 97, 1009, 10**9, 998244353, 2**61 - 1, 2**64, 10**40 + 121]


def to_mp(x):
    return mpmath.mpf(x.numerator) / x.denominator if isinstance(x, Fraction) else x


def _both(function):
    def apply(a, b):
        exact = isinstance(a, Fraction) and isinstance(b, Fraction)
        return function(a, b) if exact else function(to_mp(a), to_mp(b))

    return apply


def _power(a, b):
    if isinstance(b, Fraction) and b.denominator == 1:
        return a ** int(b)
    if a == 0 and mpmath.re(to_mp(b)) <= 0:
        raise ZeroDivisionError
    return mpmath.power(to_mp(a), to_mp(b))


def _harmonic(n, s=Fraction(1)):
    if n < 0:
        raise ZeroDivisionError
    return _total(_power(Fraction(k), -s) for k in range(1, int(n) + 1))


@cache
def _zeta(s, a=Fraction(1)):
    head = max(0, math.floor(-a) + 1)
    rest = mpmath.zeta(to_mp(s), to_mp(a + head))
    return _total([rest, *(_power(a + i, -s) for i in range(head))])


def _total(terms):
    total = Fraction(0)
    for term in terms:
        total = OPERATORS[ast.Add](total, term)
    return total


OPERATORS = {
    ast.Add: _both(operator.add),
    ast.Sub: _both(operator.sub),
    ast.Mult: _both(operator.mul),
    ast.Div: _both(operator.truediv),
    ast.Pow: _power,
    ast.Eq: operator.eq,
    ast.NotEq: operator.ne,
    ast.Lt: operator.lt,
    ast.LtE: operator.le,
    ast.Gt: operator.gt,
    ast.GtE: operator.ge,
}
FUNCTIONS = {
    "binomial": lambda x, k: math.prod(((x - i) / (i + 1) for i in range(int(k))), start=x**0),
    "floor": lambda x: Fraction(math.floor(x)),
    "sqrt": lambda x: mpmath.sqrt(to_mp(x)),
    "cbrt": lambda x: mpmath.sign(to_mp(x)) * mpmath.cbrt(abs(to_mp(x))),
    "harmonic": _harmonic,
    "zeta": _zeta,
    "digamma": lambda x: mpmath.digamma(to_mp(x)),
    "bernoulli": lambda m, x: mpmath.bernpoly(int(m), to_mp(x)),
}


def evaluate(text, point):
    """Return the value of one line of text: a Fraction where it can, else to 60 digits."""

    def walk(node):
        match node:
            case ast.Constant(value):
                return Fraction(value)
            case ast.Name(name):
                return {"pi": +mpmath.pi, "e": +mpmath.e, "I": mpmath.j, **point}[name]
            case ast.UnaryOp():
                return -walk(node.operand)
            case ast.BinOp():
                chain = []
                while isinstance(node, ast.BinOp):
                    chain.append(node)
                    node = node.left
                value = walk(node)
                for link in reversed(chain):
                    value = OPERATORS[type(link.op)](value, walk(link.right))
                return value
            case ast.BoolOp():
                return all(map(walk, node.values))
            case ast.Compare():
                return OPERATORS[type(node.ops[0])](walk(node.left), walk(node.comparators[0]))
        return FUNCTIONS[node.func.id](*map(walk, node.args))

    source = text.replace("^", "**").replace(" = ", " == ").replace("integer ", "")
    return walk(ast.parse(source, mode="eval").body)


def printed_value(formula, point):
    """Return what a reader makes of the printed formula; None where it says it does not hold."""
    first, *rest = str(formula).splitlines()
    point = dict(point)
    for line in reversed(rest):
        if line.startswith("where "):
            name, definition = line.removeprefix("where ").split(" = ")
            point[name] = evaluate(definition, point)
    for line in reversed(rest):
        test, *clauses = line.removeprefix("for ").split("; ")
        if line.startswith("for ") and not evaluate(test, point):
            for clause in clauses:
                if clause == "otherwise 0":
                    return Fraction(0)
                case, value = clause.split("if ")[1].split(" it is ")
                if evaluate(case, point):
                    return evaluate(value, point)
            return None
    return evaluate(first, point)


@dataclass
class Problem:
    """`ranges` are (index, start, stop, step), outermost first; `point` gives the letters."""

    summand: str
    ranges: list
    repeat: int
    backwards: str
    point: dict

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
            sums = [_total(row[: i + (count > 0)]) for i in range(len(row))]
            row = sums if count > 0 else [-x for x in sums]
        return _total(row) if count > 0 else -_total(row)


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


def random_problem(rng):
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
    choices = {
        "n": [*range(-3, 4), *range(9 if len(indices) > 1 else 15)],
        "b": range(-3, 6),
        "m": range(5),
        "h": [1, 2, -1, 3, Fraction(1, 2)],
        "a": [0, 1, 2, 5, -3, Fraction(1, 2), Fraction(-7, 3)],
        "x": [0, 1, 1, -1, 2, 3, Fraction(1, 2), -2],
        "y": [1, 2, Fraction(3, 2)],
    }
    point = {name: Fraction(rng.choice(values)) for name, values in choices.items()}
    backwards = rng.choice(["signed"] * 3 + ["empty"])
    return Problem(" + ".join(terms), ranges, repeat, backwards, point)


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
    except fh.UnsupportedError as error:
        # (-1)^(1/2) is refused, and so is a formula that no loop of reasonable length replaces.
        assert "negative ratio" in str(error) or "irrational terms" in str(error) or true is None
        return given
    except fh.FaulhaberError:
        assert true is None
        return given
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
    return given | _formula(general, point, true, rng)


def _residue(total, true, modulus):
    try:
        got = total.mod(modulus)
    except fh.FaulhaberError as error:
        assert "not invertible" in str(error) and math.gcd(true.denominator, modulus) > 1
        return "no residue"
    assert got == true.numerator * pow(true.denominator, -1, modulus) % modulus
    return "residue"


def _formula(general, point, true, rng):
    try:
        formula = general.formula(rng.choice([None, "expanded"]))
    except fh.FaulhaberError:  # No formula, or a pole at a term that every range holds.
        return set()
    with suppress(fh.UnsupportedError):
        formula = formula.to(rng.choice(FORMS)) if formula.form == "factored" else formula
    given = set()
    if isinstance(true, Fraction):
        assert formula(**point) == true
    if len(str(formula)) > 20_000:  # More than Python's own parser reads in one line.
        return given
    try:
        printed = printed_value(formula, point)
    except (ZeroDivisionError, ValueError):  # As printed it has no value here: none that is wrong.
        return given
    if printed is not None:
        if not close(printed, true, 25):  # A high degree may cancel more than our digits.
            with mpmath.workdps(200):
                printed = printed_value(formula, point)
        assert close(printed, true, 25), f"{formula} gives {printed}"
        given.add("formula")
    try:
        code = formula.render("python")
    except fh.UnsupportedError:
        return given
    # With a fractional step h, the code refuses x^h even where it would cancel.
    if printed is not None and isinstance(true, Fraction) and point.get("h", 1) % 1 == 0:
        exec(code, scope := {})
        assert scope["power_sum"](**point) == true, code
        given.add("python")
    return given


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
