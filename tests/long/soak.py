"""Hold random sums against a plain loop: python tests/long/soak.py [COUNT] [FIRST_SEED]."""

import random
import sys
import traceback
from collections import Counter
from multiprocessing import Pool
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))

from random_sums import hold_against_the_loop, random_problem


def attempt(seed):
    rng = random.Random(seed)
    problem = random_problem(rng)
    try:
        return hold_against_the_loop(problem, rng)
    except Exception:
        print(f"seed {seed}: {problem}\n{traceback.format_exc(-2)[-700:]}", flush=True)
        return {"failed"}


def main(count=100_000, first=0):
    answers = Counter()
    with Pool() as pool:
        for given in pool.imap_unordered(attempt, range(first, first + count), chunksize=50):
            answers.update(given)
    print(f"{count} sums; answers compared: {dict(answers)}")
    return bool(answers["failed"])


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
