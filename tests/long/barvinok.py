"""Hold random loop nests against barvinok at huge points.

    pip install islpy-barvinok
    python tests/long/barvinok.py [COUNT] [FIRST_SEED]

barvinok is only an oracle: the package never imports it.
"""

import multiprocessing
import random
import re
import sys
from collections import Counter
from contextlib import suppress
from pathlib import Path

import islpy

sys.path.insert(0, str(Path(__file__).parents[1]))

from random_nests import of_cases, random_nest

import faulhaber as fh

PATIENCE = 5  # Seconds.


def in_isl(text):
    text = re.sub(r"\((-?\d+)\)", r"\1", text).replace("+ -", "- ").replace("==", "=")
    text = re.sub(r"\(([^()]*)\)//(\d+)", r"floor((\1)/\2)", text)
    return re.sub(r"abs\(([^()]*)\)", r"max(\1, -(\1))", text)


def by_barvinok(nest, n, m):
    """Return the sum over the nest at one point."""
    point = f"[n, m] -> {{ [{', '.join(loop.index for loop in nest.loops)}]"
    constraints = [f"({nest.condition or 'true'})"]
    for index, start, stop, step in nest.loops:
        low, high = (start, stop) if step > 0 else (stop, start)
        constraints += [f"{low} <= {index} <= {high}", f"({index} - ({start})) % {abs(step)} = 0"]
    domain = islpy.Set(in_isl(f"{point} : {' and '.join(constraints)} }}"))
    if re.fullmatch(r"[\w*]+", nest.summand):
        weight = islpy.PwQPolynomial(f"{point} -> {nest.summand} }}")
    else:
        affine = islpy.PwAff(in_isl(f"{point} -> [({nest.summand})] }}"))
        weight = islpy.PwQPolynomial.from_pw_aff(affine)
    at = islpy.Set(f"[n, m] -> {{ : n = {n} and m = {m} }}").sample_point()
    return int(str(weight.intersect_domain(domain).sum().eval(at)))


def asked(nest, n, m):
    """Ask in another process, as barvinok may abort or take hours. None is no answer."""
    with multiprocessing.Pool(1) as pool, suppress(multiprocessing.TimeoutError):
        return pool.apply_async(by_barvinok, (nest, n, m)).get(PATIENCE)


def attempt(seed):
    rng = random.Random(seed)
    nest = random_nest(rng, rng.randint(1, 4))
    n, m = (rng.randint(-(10**17), 10**18) for _ in range(2))
    if (true := asked(nest, n, m)) is None:
        return "barvinok gave no answer"
    total = fh.Sum(nest.text, backwards="empty")
    at = {letter: x for letter, x in (("n", n), ("m", m)) if re.search(rf"\b{letter}\b", nest.text)}
    try:
        found = total.at(**at).exact(), of_cases(total.formula())(n, m)
    except fh.LimitError as error:
        print(f"seed {seed}: {error}", flush=True)
        return "refused"
    if found != (true, true):
        print(f"seed {seed}: {nest.text} at {n}, {m} is {true}, not {found}", flush=True)
    return "agreed" if found == (true, true) else "failed"


def main(count=2000, first=0):
    outcomes = Counter(map(attempt, range(first, first + count)))
    print(dict(outcomes))
    return bool(outcomes["failed"])


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
