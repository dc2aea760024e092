"""The rows of the table. To add a function, add its row."""

import operator
from collections.abc import Callable
from typing import Any

from flint import acb, arb

from faulhaber.functions import enclosures, exact, residues
from faulhaber.functions.enclosures import on_reals, strict, truth
from faulhaber.functions.record import TWO_OR_MORE, Function


def _elementary(name: str, at_zero: int | None, parity: int, *aliases: str) -> Function:
    rule = exact.only_at(name, {}, 0) if at_zero is None else exact.only_at(name, {0: at_zero})
    return Function(name, rule, getattr(acb, name), (1,), aliases, parity=parity, latex=f"\\{name}")


def _relation(sign: str, holds: Any, fails: Any, sympy: str, unicode: str, latex: str) -> Function:
    def ball(a: Any, b: Any) -> acb:
        return truth(holds(a, b), fails(a, b))

    rule = strict(ball) if sign in ("=", "!=") else on_reals(f"the relation {sign}", ball)
    return _condition(sign, holds, rule, (2,), sympy)._replace(unicode=unicode, latex=latex)


def _condition(
    name: str, holds: Callable[..., Any], ball: Callable[..., acb], arities: Any, sympy: str = ""
) -> Function:
    def rule(*args: Any) -> int:
        return int(holds(*args))

    return Function(name, rule, ball, arities, whole="always", linear=True, sympy=sympy)


def _all(*truths: acb) -> acb:
    return truth(all(x == 1 for x in truths), any(x == 0 for x in truths))


def _any(*truths: acb) -> acb:
    return truth(any(x == 1 for x in truths), all(x == 0 for x in truths))


RELATIONS = (
    _relation("=", operator.eq, operator.ne, "Eq", "=", "="),
    _relation("!=", operator.ne, operator.eq, "Ne", "≠", r"\ne"),
    _relation("<", operator.lt, operator.ge, "Lt", "<", "<"),
    _relation("<=", operator.le, operator.gt, "Le", "≤", r"\le"),
    _relation(">", operator.gt, operator.le, "Gt", ">", ">"),
    _relation(">=", operator.ge, operator.lt, "Ge", "≥", r"\ge"),
)

# Conditions have the values 1 and 0.
CONDITIONS = (
    *RELATIONS,
    _condition("and", lambda *truths: all(truths), _all, TWO_OR_MORE, "And"),
    _condition("or", lambda *truths: any(truths), _any, TWO_OR_MORE, "Or"),
    _condition("not", operator.not_, lambda x: truth(x == 0, x == 1), (1,), "Not"),
    _condition(
        "integer",
        lambda x: x.denominator == 1,
        lambda x: truth(x.is_exact() and x.contains_integer(), not x.contains_integer()),
        (1,),
    ),
)

# What has a sign of its own, and no name to be called by.
OPERATIONS = (
    Function("^", exact.power, enclosures.power, (2,), bits=exact.power_bits, sympy="Pow"),
    _condition("iverson", bool, acb, (1,))._replace(unicode="[#1]", latex=r"\left[#1\right]"),
)

# fmt: off
NAMED = (
    Function(
        "floor", exact.floor, on_reals("floor", arb.floor), whole="always", linear=True,
        unicode="⌊#1⌋", latex=r"\left\lfloor #1 \right\rfloor",
    ),
    Function(
        "ceil", exact.ceil, on_reals("ceil", arb.ceil), aliases=("ceiling",), whole="always",
        linear=True, unicode="⌈#1⌉", latex=r"\left\lceil #1 \right\rceil", sympy="ceiling",
    ),
    Function(
        "mod", exact.mod, on_reals("mod", lambda a, b: a - b * (a / b).floor()), (2,),
        whole="of integers", linear=True, latex=r"\left(@1 \bmod @2\right)", sympy="Mod",
    ),
    Function(
        "abs", abs, lambda x: acb(abs(x)), whole="of integers", linear=True, parity=1,
        unicode="|#1|", latex=r"\left|#1\right|", sympy="Abs",
    ),
    Function(
        "min", min, on_reals("min", enclosures.least), TWO_OR_MORE, whole="of integers",
        linear=True, latex=r"\min", sympy="Min",
    ),
    Function(
        "max", max, on_reals("max", enclosures.greatest), TWO_OR_MORE, whole="of integers",
        linear=True, latex=r"\max", sympy="Max",
    ),
    Function(
        "re", lambda x: x, strict(lambda x: acb(x.real)), parity=-1, latex=r"\operatorname{Re}"
    ),
    Function(
        "im", lambda x: 0, strict(lambda x: acb(x.imag)), parity=-1, latex=r"\operatorname{Im}"
    ),
    Function("root", exact.root, enclosures.root, (2,), latex=r"\sqrt[#2]{#1}"),
    Function("log", exact.log, enclosures.log, (1, 2), ("ln", "Ln"), latex=r"\log ; \log_{#2}(#1)"),
    _elementary("sin", 0, -1),
    _elementary("cos", 1, 1),
    _elementary("tan", 0, -1),
    _elementary("cot", None, -1),
    _elementary("sinh", 0, -1),
    _elementary("cosh", 1, 1),
    _elementary("tanh", 0, -1),
    _elementary("coth", None, -1),
    _elementary("atan", 0, -1, "arctan")._replace(latex=r"\arctan"),
    _elementary("atanh", 0, -1, "arctanh", "artanh")._replace(
        exact=exact.only_at("atanh", {0: 0}, 1, -1), latex=""
    ),
    Function(
        "factorial", exact.factorial, lambda x: enclosures.gamma(x + 1),
        bits=exact.factorial_bits,
        residue=residues.factorial, whole="of integers", shifts={0: lambda call, x: (x + 1, 0)},
        unicode="@1!", latex="@1!", effort=60,
    ),
    Function(
        "gamma", exact.gamma, enclosures.gamma, aliases=("Gamma", "Γ"), bits=exact.factorial_bits,
        residue=lambda modulus, n: residues.factorial(modulus, n - 1), whole="of integers",
        shifts={0: lambda call, x: (x, 0)}, unicode="Γ", latex=r"\Gamma", effort=60,
    ),
    Function(
        "loggamma", exact.loggamma, enclosures.loggamma, aliases=("lgamma", "lngamma"),
        shifts={0: lambda call, x: (1, call("log", x))}, effort=100,
    ),
    Function(
        "digamma", exact.digamma, enclosures.digamma,
        shifts={0: lambda call, x: (1, call("^", x, -1))},
        latex=r"\psi", effort=150,
    ),
    Function(
        "binomial", exact.binomial, enclosures.binomial, (2,), ("binom", "comb"),
        bits=exact.binomial_bits, residue=residues.binomial, whole="of integers",
        shifts={
            0: lambda call, n, k: ((n + 1) * call("^", n + 1 - k, -1), 0),
            1: lambda call, n, k: ((n - k) * call("^", k + 1, -1), 0),
        },
        unicode="C", latex=r"\binom{#1}{#2}", effort=200,
    ),
    Function(
        "fibonacci", exact.fibonacci, enclosures.fibonacci, aliases=("fib",),
        bits=exact.fibonacci_bits, residue=residues.fibonacci, whole="of integers", latex="F_{#1}",
        effort=60,
    ),
    Function(
        "harmonic", exact.harmonic, enclosures.harmonic, (1, 2), bits=exact.harmonic_bits,
        residue=residues.harmonic, shifts={0: lambda call, n, s=1: (1, call("^", n + 1, -s))},
        latex="H_{#1} ; H_{#1}^{(#2)}", effort=200,
    ),
    Function(
        "bernoulli", exact.bernoulli, enclosures.bernoulli, (2,), bits=exact.bernoulli_bits,
        shifts={1: lambda call, m, x: (1, m * call("^", x, m - 1))}, latex="B_{#1}(#2)",
        effort=300,
    ),
    Function(
        "zeta", exact.zeta, enclosures.zeta, (1, 2, 3),
        bits=lambda s, a=1, j=0: exact.bernoulli_bits(1 - s, a),
        shifts={1: lambda call, s, a, j=0: (1, -call("^", a, -s) * call("^", -call("log", a), j))},
        unicode="ζ", latex=r"\zeta ; \zeta ; \zeta^{(#3)}(#1, #2)", effort=1500,
    ),
    Function(
        "polylog", exact.polylog, enclosures.polylog, (2,),
        bits=lambda s, z: exact.lerchphi_bits(z, s), latex=r"\operatorname{Li}_{#1}(#2)",
        effort=3000,
    ),
    Function(
        "lerchphi", exact.lerchphi, enclosures.lerchphi, (3,), bits=exact.lerchphi_bits,
        shifts={2: lambda call, z, s, a: (call("^", z, -1), -call("^", a, -s) * call("^", z, -1))},
        latex=r"\Phi", effort=30000,
    ),
)
# fmt: on
