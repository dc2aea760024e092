"""`faulhaber decompose`."""

from __future__ import annotations

from argparse import Namespace
from typing import TYPE_CHECKING

from faulhaber.cli.options import command
from faulhaber.cli.tables import add_rows, require_table, rows_of
from faulhaber.cli.terminal import say
from faulhaber.core import progress
from faulhaber.core.numbers import to_fmpq
from faulhaber.core.tree import Expr, Num, letters
from faulhaber.render.tables import table
from faulhaber.results.base import PRINTED
from faulhaber.syntax import parser
from faulhaber.syntax.arguments import expression, integer

if TYPE_CHECKING:
    from faulhaber.cli.options import Commands


def add_to(commands: Commands) -> None:
    summary = "split a function into a reflective and an anti-reflective part"
    examples = ['decompose "n^3" --r 1 --s 0', 'decompose "2^n" --r 0 --s 1 --from 0 --to 8']
    top = command(commands, "decompose", _run, summary, PRINTED, examples)
    add = top.add_argument
    add("f", metavar="EXPRESSION", help="a polynomial gives formulas, anything else a table")
    add("--r", required=True, help="the part g has g(n) = g(-R-n)")
    add("--s", required=True, help="the part h has h(n) = -h(-S-n)")
    add_rows(top, "n of a table", range(-5, 6))


def _run(options: Namespace) -> str:
    from faulhaber.theory import decomposition, polynomial_parts, reading

    expr, rows = expression(options.f, "the expression"), rows_of(options, least=None)
    for remark in parser.read(options.f).notes:
        say("note", remark)
    r, s = integer(options.r, "--r"), integer(options.s, "--s")
    if found := reading.polynomial(expr):
        text = polynomial_parts.split(*found, r, s).render(options.format)
        chosen = "These are the only parts that are polynomials."
    else:
        text, chosen = _values(expr, r, s, rows, options.format), "The table takes 0."
    if points := decomposition.free_points(r, s):
        say("note", f"h could be anything at {decomposition.in_words(points)}. {chosen}")
    return text


def _values(expr: Expr, r: int, s: int, rows: range, format: str) -> str:
    from faulhaber.theory import decomposition, reading, values

    f = reading.function(expr)
    _, h = decomposition.parts(f, r, s, {})

    def row(n: int) -> list[Num]:
        progress.report(n - rows[0], rows.stop - rows[0])
        whole, part = to_fmpq(f(n)), to_fmpq(h(n))
        return [Num(n), Num(whole), Num(whole - part), Num(part)]

    require_table(rows, 0, 20 * f.seconds)
    require_table(rows, 3 * max(values.bits(h(n)) + values.bits(f(n)) for n in (rows[0], rows[-1])))
    return table([min(letters(expr), default="n"), "f", "g", "h"], list(map(row, rows)), format)
