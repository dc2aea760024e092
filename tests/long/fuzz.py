"""Fuzz the parser and the command: python tests/long/fuzz.py [SECONDS] [SEED].

Whatever the arguments, the command has to end with status 0 or 2: no traceback, no failed
--check, no abort under a cap of 4 GiB, and no hang. The limits are scaled down, so that work which
they should have refused shows within seconds.
"""

import contextlib
import io
import multiprocessing
import resource
import sys
import time
import traceback

from hypothesis import HealthCheck, Phase, given, seed, settings
from hypothesis import strategies as st

from faulhaber.cli.main import main as command
from faulhaber.core import limits
from faulhaber.forms.choose import FORMS
from faulhaber.syntax import vocabulary

PATIENCE = 20  # Seconds, for work that is estimated at half a second or less.

SMALL = ["0", "1", "1", "2", "2", "3", "5", "-1", "-2", "1/2", "-1/3", "0.99", "12", "40"]
LARGE = ["1000", "10^5", "10^9", "1e18", "2^64", "-10^30", "10^400", "1e-400", "9^9^9", "10^10^5"]
numbers = st.sampled_from(SMALL * 3 + LARGE)
leaves = numbers.map("({})".format) | st.sampled_from([*"kkkkkkknnaxije", "pi", "I", "14i"])
SHAPES = ["({}+{})", "({}-{})", "{}*{}", "{}/{}", "({})^({})", "({})^({})", "{} {}"]
SHAPES += ["sqrt({})*{}", "cbrt({})+{}", "binomial({}, {})", "sum({}, j, 1, {})", "(-1)^k*{}/{}"]
SHAPES += [r"\frac{{{}}}{{{}}}", r"\sum_{{i={}}}^{{n}} {}", "floor({})*{}"]
RARE = ["harmonic({}, {})", "zeta({}, {})", "bernoulli({}, {})", "log({})*digamma({})"]
expressions = st.recursive(
    leaves,
    lambda inner: st.builds(str.format, st.sampled_from(SHAPES * 3 + RARE), inner, inner),
    max_leaves=6,
)
WORDS = [spelling for spellings in vocabulary.SIGNS.values() for spelling in spellings]
WORDS += [
    *vocabulary.FUNCTIONS,
    *vocabulary.NAMES,
    *"k12 ,.$²⁻½\\&eiCN",
    "where",
    r"\left",
    "1,000",
]
soup = st.lists(st.sampled_from(WORDS) | st.text(max_size=2), max_size=9).map("".join)
spliced = st.builds(
    lambda text, junk, i: text[:i] + junk + text[i + 1 :], expressions, soup, st.integers(0, 20)
)
texts = st.one_of(*[expressions] * 6, soup, spliced)
values = st.one_of(
    *[numbers] * 12, st.sampled_from(["n", "2n", "a", "inf", "-inf", "pi", "I"]), texts
)


def option(name, strategy, odds=3):
    present = strategy.map(lambda value: [name, value] if value is not None else [name])
    return st.integers(1, odds).flatmap(lambda draw: present if draw == odds else st.just([]))


def joined(*parts):
    return st.tuples(*parts).map(lambda lists: [word for words in lists for word in words])


def words(*strategies):
    return st.tuples(*(st.just(s) if isinstance(s, str) else s for s in strategies))


formats = option("--format", st.sampled_from(["unicode", "latex", "json", "python", "c", "csv"]))
sums = joined(
    words("sum", texts),
    option("--to", values, 2),
    option("--from", values),
    option("--step", values, 6),
    option("--repeat", values, 6),
    option("--index", st.sampled_from("kkkine"), 5),
    option("--let", st.builds("{}={}".format, st.sampled_from("nax"), values), 8),
    option("--backwards", st.just("empty"), 6),
    st.one_of(
        option("--form", st.sampled_from(FORMS)),
        option("--mod", values, 2),
        option("--digits", values, 2),
        option("--terms", values, 2),
        option("--explain", st.none()),
    ),
    option("--check", st.none(), 6),
    formats,
)
TABLES = ["sums", "values", "bernoulli", "coefficients", "central", "staircases"]
others = st.one_of(
    joined(
        words("table", st.sampled_from(TABLES)),
        option("--from", values),
        option("--to", values, 2),
        formats,
    ),
    joined(words("coefficient", values), option("--w", values, 2), formats),
    joined(words("decompose", texts, "--r", values, "--s", values), formats),
    joined(words("staircases", values, values), formats),
)


def fault(arguments):
    """Return what is wrong with the command's behaviour, if anything."""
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
    return None if status in (0, 2) else f"status {status}: {err.getvalue()}"


def serve(pipe):
    resource.setrlimit(resource.RLIMIT_AS, (4 * 2**30, 4 * 2**30))
    limits.MAX_SECONDS, limits.MAX_BYTES = 0.5, 2**27
    while True:
        pipe.send(fault(pipe.recv()))


class Worker:
    """The command in a process of its own, which is replaced if it dies or hangs."""

    def __init__(self):
        self.pipe, theirs = multiprocessing.Pipe()
        self.process = multiprocessing.Process(target=serve, args=(theirs,), daemon=True)
        self.process.start()

    def fault(self, arguments):
        self.pipe.send(arguments)
        with contextlib.suppress(EOFError):
            if self.pipe.poll(PATIENCE):
                return self.pipe.recv()
        found = "a hang" if self.process.is_alive() else "an abort"
        self.process.kill()
        self.__init__()
        return found


def main(seconds=600, first=0):
    worker, runs, faults, end = Worker(), [], [], time.monotonic() + seconds

    def attempt(arguments):
        if time.monotonic() < end:
            runs.append(None)
            if found := worker.fault(arguments):
                faults.append(found)
                print(arguments, found, sep="\n    ", flush=True)

    batch = settings(
        max_examples=300,
        deadline=None,
        database=None,
        phases=[Phase.generate],
        suppress_health_check=list(HealthCheck),
    )
    while time.monotonic() < end:
        cases = given(st.integers(0, 9).flatmap(lambda draw: others if draw == 9 else sums))
        seed(first * 10**9 + len(runs))(batch(cases(lambda arguments: attempt(arguments))))()
    print(f"{len(runs)} commands, {len(faults)} faults")
    return bool(faults)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
