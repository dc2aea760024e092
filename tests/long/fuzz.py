"""Fuzz the parser and the command: python tests/long/fuzz.py [SECONDS] [SEED].

Whatever the arguments, the command has to end with status 0 or 2: no traceback, no failed
--check, no abort under a cap of 4 GiB, and no hang. The limits are scaled down, so that work which
they should have refused shows within seconds. A job that the command had to stop is no fault, but
it is listed, since it shows where an estimate is missing.
"""

import contextlib
import io
import multiprocessing
import random
import re
import resource
import sys
import time
import traceback
from collections import Counter

from hypothesis import HealthCheck, Phase, given, seed, settings
from hypothesis import strategies as st

from faulhaber.cli.main import main as command
from faulhaber.core import limits
from faulhaber.forms.choose import FORMS
from faulhaber.functions import ARITIES
from faulhaber.syntax import vocabulary

PATIENCE = 20  # Seconds, for work that is estimated at half a second or less.

SMALL = ["0", "1", "1", "2", "2", "3", "5", "-1", "-2", "1/2", "-1/3", "0.99", "12", "40"]
LARGE = ["1000", "10^5", "10^9", "1e18", "2^64", "-10^30", "10^400", "1e-400", "9^9^9", "10^10^5"]
COUNTS = ["0", "1", "2", "3", "7", "12", "40", "300", *LARGE[:5], "10^400", "10^10^5"]
SHAPES = [
    "({}+{})",
    "({}-{})",
    "{}*{}",
    "{}/{}",
    "({})^({})",
    "{} {}",
    "sqrt({})*{}",
    "cbrt({})+{}",
]
SHAPES += [
    "binomial({}, {})",
    "sum({}, j, 1, {})",
    r"\frac{{{}}}{{{}}}",
    r"(\sum_{{i={}}}^{{k}} {})",
]
SHAPES += ["harmonic({}, {})", "zeta({}, {})", "bernoulli({}, {})", "log({})*floor({})"]
SHAPES += ["({})!*|{}|", "({})%({})", "({})//({})", "[{} < {}]", r"\lceil {} \rceil H_{{{}}}"]
SHAPES += ["[not {} = 0 or 1 <= {} < n]", "cases({} > 0, {}, 1)", r"\log_{{{}}}({})"]
TERMS = ["k^({})", "(({})k+({}))^({})", "({})^k*k^({})", "(-1)^k*(k+({}))^({})", "({})*(k^2-({}))"]
WORDS = [spelling for spellings in vocabulary.SIGNS.values() for spelling in spellings]
WORDS += [*vocabulary.FUNCTIONS, *vocabulary.NAMES, *"k12 ,.$²⁻½\\&eiCN", "where", r"\left"]
WORDS += [*vocabulary.KEYWORDS, *vocabulary.PROSE, "price", "a_1", "₁", r"\text{", r"\mathrm{i}"]
WORDS += ["for", "range(", "while", "++", "+=", "\n ", "if (", "return", "'", '"', "#", "/*", "\0"]

# Whole sums in other notations: f is a summand, and a, b and h are a range.
NOTATIONS = [
    "Sum[{f}, {{k, {a}, {b}, {h}}}, {{j, k}}]",
    "sum({f}, k={a}..{b});",
    "sum(k={a}, {b}, {f})",
    "symsum({f}, k, [{a}, {b}])",
    "sum({f} for k in {a}:{h}:{b} if k != {a})",
    "sum(({a}:{b}).^({h}))",
    "the sum of {f} from k = {a} to {b} step {h} with x = {a}",
    "sum of the squares of the first {b} odd numbers",
    r"\sum_{{{a} \le j < k \le {b}}} {f} \pmod{{{h}}}",
    r"S = \sum_{{\substack{{k={a} \\ k \equiv 1 \pmod{{{h}}}}}}}^{{{b}}} {f} + \sum_{{k>{a}}} {f}",
    r"\lim_{{n \to \infty}} \sum_{{k={a}}}^n \frac{{{f}}}{{n^{{{h}}}}}",
    "{f}\nwhere j = {a}\nfor x != {h}; if x = {h} it is {b}\nfor {a} <= n; otherwise 0",
    r"\begin{{cases}} {f} & \text{{if }} k > {a} \\ {b} & \text{{otherwise}} \end{{cases}}",
    "({a}) + ({a}+{h}) + ({a}+2*{h}) + ... + ({b})",
    "1 + ({h}) + ({h})^2 + ... + ({h})^({b})",
    "1^({h}) - 2^({h}) + 3^({h}) - ...",
    "{a} + {b} + ... + {f} + ... + {h}",
]
CODE = [
    "sum({f} for k in range({a}, {b}, {h}) for j in range(k) if ({f}) % 2)",
    "def f(n):\n s = 0\n for k in range({a}, {b}):\n  j = {f}\n  if j > {h}: s += j\n return s",
    "for (int k = {a}; k < {b}; k += {h}) for (j = 1; j <= k; j *= 2) s += {f};",
    "int f(int n) {{ for (k = {b}; k > {a}; k /= {h}) if (k % {h} == 1) g(); else {{ }} }}",
    "for (let k = {a}; k * k <= {b}; k++) {{ for (j = k; j >= {a}; j--) s += k > j ? {f} : 1 }}",
]
TABLES = ["sums", "values", "bernoulli", "coefficients", "central", "staircases"]
JUNK = st.lists(st.sampled_from(WORDS) | st.text(max_size=2), max_size=6).map("".join)


def number(rng):
    return rng.choice(rng.choices([SMALL, LARGE, ["pi", "I", "1+3I", "a", "n", "x"]], [7, 2, 1])[0])


def expression(rng, depth):
    if depth and rng.random() < 0.3:
        name = rng.choice(sorted(ARITIES))
        args = (expression(rng, depth - 1) for _ in range(rng.choice(ARITIES[name][:3])))
        return f"{name}({', '.join(args)})"
    if depth and rng.random() < 0.7:
        return rng.choice(SHAPES).format(expression(rng, depth - 1), expression(rng, depth - 1))
    term = rng.choice(TERMS).format(*(number(rng) for _ in range(3)))
    return rng.choice([f"({number(rng)})", "k", "j", term, term])


def whole_sum(rng, summand):
    a, b, h = (rng.choice([number(rng), *SMALL[:7], "n"]) for _ in "abh")
    if rng.random() < 0.7:
        return rng.choice(NOTATIONS).format(f=summand, a=a, b=b, h=h)
    summand = rng.choice([summand, "k", "j * k", "k // 2", "k % 3", "(n - k) / 2", "1 << k"])
    return rng.choice(CODE).format(f=summand, a=a, b=b, h=h).replace("^", "**")


def arguments_of(rng, junk):
    """Return a command line that is mostly sound, so that it reaches the engines."""

    def maybe(odds, name, *values):
        return [name, *values] if rng.random() < odds else []

    summand, count = expression(rng, rng.choice([0, 0, 0, 1, 1, 2, 3])), rng.choice(COUNTS)
    stop = rng.choice([number(rng), *rng.sample(COUNTS, 2), "inf", "2n"])
    numeric = ["--to", stop, *maybe(0.5, "--let", f"x={number(rng)}") * ("x" in summand)]
    answers = [
        numeric,
        [*numeric, "--mod", rng.choice([count, "2^32", "1e9+7", "2^61-1"])],
        [*numeric, "--digits", rng.choice(["5", "30", count])],
        maybe(0.3, "--form", rng.choice(FORMS))
        + maybe(0.3, "--format", rng.choice(["python", "c"])),
        rng.choice([["--terms", count], ["--explain"]]),
    ]
    line = [
        "sum",
        summand,
        "--index",
        "k",
        *rng.choice(answers),
        *maybe(0.3, "--from", number(rng)),
    ]
    line += maybe(0.15, "--step", number(rng)) + maybe(0.2, "--repeat", rng.choice(COUNTS))
    line += maybe(0.1, "--backwards", "empty") + maybe(0.3, "--check")
    if is_whole := rng.random() < 0.45:
        text = whole_sum(rng, summand)
        line = ["sum", text, *maybe(0.5, "--let", f"n={count}") * bool(re.search(r"\bn\b", text))]
        line += maybe(0.2, "--check")
    others = [
        ["table", rng.choice(TABLES), *maybe(0.3, "--from", number(rng)), "--to", count],
        ["coefficient", count, *maybe(0.7, "--w", number(rng))],
        ["decompose", summand, "--r", number(rng), "--s", number(rng)],
        ["staircases", count, rng.choice(COUNTS)],
    ]
    line = rng.choice(others) if rng.random() < 0.1 else line
    line += maybe(0.2, "--format", rng.choice(["unicode", "latex", "json"]))
    if rng.random() < (0.5 if is_whole else 0.2):
        place = rng.choice([1, 1, rng.randrange(len(line))])
        cut = rng.randrange(len(line[place]) + 1)
        line[place] = line[place][:cut] + junk + line[place][cut + 1 :]
    return line


def outcome(arguments):
    """Return the exit status, or else what went wrong."""
    with (
        contextlib.redirect_stdout(io.StringIO()),
        contextlib.redirect_stderr(io.StringIO()) as err,
    ):
        try:
            status = command(arguments)
        except SystemExit as stop:
            status = stop.code
        except Exception:
            return traceback.format_exc(-3)[-900:]
    if status == 2 and "the work was stopped" in err.getvalue():
        return "stopped"
    return status if status in (0, 2) else f"status {status}: {err.getvalue()}"


def serve(pipe):
    resource.setrlimit(resource.RLIMIT_AS, (4 * 2**30, 4 * 2**30))
    limits.MAX_SECONDS, limits.MAX_BYTES = 0.5, 2**27
    while True:
        pipe.send(outcome(pipe.recv()))


class Worker:
    """The command in a process of its own, which is replaced if it dies or hangs."""

    def __init__(self):
        self.pipe, theirs = multiprocessing.Pipe()
        self.process = multiprocessing.Process(target=serve, args=(theirs,), daemon=True)
        self.process.start()
        theirs.close()

    def outcome(self, arguments):
        self.pipe.send(arguments)
        with contextlib.suppress(EOFError):
            if self.pipe.poll(PATIENCE):
                return self.pipe.recv()
        self.process.join(1)
        found = "a hang" if self.process.is_alive() else "an abort"
        self.process.kill()
        self.__init__()
        return found


def main(seconds=600, first=0):
    worker, tally, rng, end = Worker(), Counter(), random.Random(first), time.monotonic() + seconds

    def attempt(junk):
        if time.monotonic() < end:
            arguments = arguments_of(rng, junk)
            outcome = worker.outcome(arguments)
            tally[outcome if outcome in (0, 2, "stopped") else "faults"] += 1
            if outcome not in (0, 2):
                print(arguments, outcome, sep="\n    ", flush=True)

    batch = settings(
        max_examples=300,
        deadline=None,
        database=None,
        phases=[Phase.generate],
        suppress_health_check=list(HealthCheck),
    )
    while time.monotonic() < end:
        seed(rng.random())(batch(given(JUNK)(lambda junk: attempt(junk))))()
    print(f"{tally[0]} answers, {tally[2]} refusals,", end=" ")
    print(f"{tally['stopped']} stopped, {tally['faults']} faults")
    return bool(tally["faults"])


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
