"""`faulhaber table`: the tables of sums, their values and their coefficients."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Callable, Sequence
from functools import partial
from typing import TYPE_CHECKING

from flint import fmpq

from faulhaber.api.request import Request, stated
from faulhaber.api.sums import Sum, sigma_of
from faulhaber.cli.options import Parser, command
from faulhaber.cli.terminal import say
from faulhaber.core import costs, limits, progress
from faulhaber.core.build import call
from faulhaber.core.errors import FaulhaberError, LimitError
from faulhaber.core.numbers import brief, to_fmpq
from faulhaber.core.tree import Num, Sym, letters
from faulhaber.exact.bernoulli import bernoulli, bernoulli_numbers
from faulhaber.exact.central import central_row, t_polynomial, u_polynomial
from faulhaber.exact.coefficients import coefficients
from faulhaber.forms.choose import FORMS
from faulhaber.render.printer import show
from faulhaber.render.rows import Row
from faulhaber.render.tables import FORMATS, Cell, table
from faulhaber.results.formula import Formula, polynomial_formula
from faulhaber.syntax.arguments import expression, integer

if TYPE_CHECKING:
    from faulhaber.cli.options import Commands

_SECONDS_PER_ROW = 3e-4
_SECONDS_PER_CELL = 2e-5
_BYTES_PER_BIT = 1.5  # A cell is held as a number, as text, and as part of the whole table.


def add_to(commands: Commands) -> None:
    parser = commands.add_parser("table", help="print a table", description="Print a table.")
    tables = parser.add_subparsers(title="tables", metavar="TABLE", required=True)

    sums = add_table(tables, "sums", _sums, "formulas for the sums of k^m", "m", range(11))
    sums.add_argument("--form", choices=FORMS, metavar="F", help=", ".join(FORMS))
    summary = "values of sums up to n"
    values = add_table(tables, "values", _values, summary, "n", range(1, 11), (*FORMATS, "b-file"))
    values.add_argument(
        "summands", nargs="*", metavar="SUMMAND", help="one for each column (default: k k^2 k^3)"
    )
    for each in (sums, values):
        each.add_argument("--repeat", default="1", metavar="R", help="take running sums R times")
    numbers = add_table(tables, "bernoulli", _bernoulli, "Bernoulli numbers", "k", range(21))
    numbers.add_argument("--plus", action="store_true", help="take B_1 = 1/2, not -1/2")
    numbers.add_argument("--mod", metavar="M", help="print the residues modulo M")
    add_table(tables, "coefficients", _coefficients, "Faulhaber's A_k^(m)", "m", range(1, 9))
    summary = "central factorial numbers T(m,k)"
    central = add_table(tables, "central", _central, summary, "m", range(9))
    central.add_argument("--polynomials", action="store_true", help="print U_m and T_m instead")
    add_table(tables, "staircases", _staircases, "counts of staircases D(w,k)", "w", range(3, 9))


def add_table(
    tables: Commands,
    name: str,
    handler: Callable[[Namespace], str],
    summary: str,
    letter: str,
    rows: range,
    formats: Sequence[str] = FORMATS,
) -> Parser:
    """Add a table with one row for each value of `letter`, by default those in `rows`."""
    parser = command(tables, name, handler, summary, formats, [f"table {name} --to 5 --format csv"])
    add_rows(parser, letter, rows)
    return parser


def add_rows(parser: Parser, letter: str, rows: range) -> None:
    """Add the options that choose the rows of a table."""
    add = parser.add_argument
    add(
        "--from",
        dest="start",
        default=rows[0],
        metavar="A",
        help=f"first {letter} (default: {rows[0]})",
    )
    add(
        "--to",
        dest="stop",
        default=rows[-1],
        metavar="B",
        help=f"last {letter} (default: {rows[-1]})",
    )


def rows_of(options: Namespace, least: int | None = 0) -> range:
    """Return the range of rows that was asked for."""
    first = integer(options.start, "--from", minimum=least)
    return range(first, integer(options.stop, "--to", minimum=first) + 1)


def require_table(
    rows: range, bits: float, seconds: float = 0, per_row: float = _SECONDS_PER_ROW
) -> None:
    """Guard a table whose largest row has so many bits and takes so many seconds."""
    count = limits.size(rows.stop - rows.start)
    limits.require(
        "the table",
        seconds=count * (per_row + seconds + 10 * costs.power(bits)),
        memory=count * (500 + bits * _BYTES_PER_BIT),
        way_out="Ask for fewer rows, with --from and --to.",
    )


def _triangle_bits(degree: int) -> float:
    return limits.size(degree) ** 2 * limits.height(degree) / 4


def _sums(options: Namespace) -> str:
    rows, repeat = rows_of(options), integer(options.repeat, "--repeat", minimum=0)
    require_table(rows, _triangle_bits(rows[-1] + repeat))
    formulas = []
    for m in rows:
        progress.report(m - rows[0], len(rows))
        formulas.append(Sum("k^m", repeat=repeat).at(m=m).formula(options.form))
    noted = formulas[-1].where
    for name, definition in noted.items():
        say("note", f"{name} = {definition}")

    def cell(formula: Formula) -> Row:
        """A letter that the last and most general row lacks is defined where it stands."""
        own = [call("=", Sym(x), f._tree) for x, f in formula.where.items() if x not in noted]
        return formula._tree, *(part for equation in own for part in (" where ", equation))

    cells: list[list[Cell]] = [[m, cell(f)] for m, f in zip(rows, formulas, strict=True)]
    return table(["m", "sum"], cells, options.format)


def _values(options: Namespace) -> str:
    rows, b_file = rows_of(options, least=None), options.format == "b-file"
    summands = options.summands or (["k"] if b_file else ["k", "k^2", "k^3"])
    sums = [stated(Request(x, repeat=options.repeat), partial(say, "note")) for x in summands]
    if b_file and len(sums) != 1:
        raise FaulhaberError("a b-file holds one sequence: give one summand.")
    for total in sums:
        if letters(sigma_of(total)) != {"n"}:
            raise FaulhaberError(f"a table of values needs a sum in n alone, not {total}.")

    def row(n: int) -> list[Num]:
        progress.report(n - rows[0], rows.stop - rows[0])
        return [Num(n), *(Num(to_fmpq(total.at(n=n).exact())) for total in sums)]

    require_table(rows, 0)
    ends = {n: row(n) for n in (rows[0], rows[-1])}
    require_table(rows, max(sum(limits.height(c.value) for c in end) for end in ends.values()))
    cells = [ends.get(n) or row(n) for n in rows]
    if not b_file:
        header = [_heading(summand, options.format) for summand in summands]
        return table(["n", *header], cells, options.format)
    if any(value.value.q != 1 for _, value in cells):
        raise FaulhaberError("a b-file holds integers, but this sum has fractions; use csv.")
    return "\n".join(f"{show(n)} {show(value)}" for n, value in cells)


def _heading(summand: str, format: str) -> Cell:
    """Return the text as it was typed; LaTeX and mathematical signs are typeset in LaTeX."""
    is_plain = summand.isascii() and "\\" not in summand
    return summand if is_plain or format != "latex" else expression(summand, "the summand")


def _bernoulli(options: Namespace) -> str:
    rows = rows_of(options)
    if options.mod is not None:
        return _bernoulli_residues(rows, integer(options.mod, "--mod", minimum=1), options)
    require_table(rows, limits.size(rows[-1]) * limits.height(rows[-1]) / 4)
    most = len(rows) > rows[-1] // 10  # Then the whole table costs less than its rows one by one.
    numbers = bernoulli_numbers(rows[-1])[rows[0] :] if most else map(bernoulli, rows)
    pairs = zip(rows, numbers, strict=True)
    cells = [[Num(k), Num(-b if k == 1 and options.plus else b)] for k, b in pairs]
    return table(["k", "B_k"], cells, options.format)


def _bernoulli_residues(rows: range, modulus: int, options: Namespace) -> str:
    from faulhaber.modular import bernoulli as residues

    def residue(k: int) -> int | None:
        try:
            return residues.bernoulli(k, modulus)
        except LimitError:
            raise
        except FaulhaberError:
            return None

    require_table(rows, modulus.bit_length(), per_row=_SECONDS_PER_CELL)
    most = len(rows) > rows[-1] // 1000  # Then the whole table costs less than its rows.
    found = residues.table(rows[-1], modulus)[rows[0] :] if most else list(map(residue, rows))
    if options.plus and 1 in rows and (half := found[1 - rows[0]]):
        found[1 - rows[0]] = modulus - half
    if None in found:
        say("note", f"none marks a B_k whose denominator has no inverse modulo {brief(modulus)}.")
    cells = [(k, "none" if b is None else b) for k, b in zip(rows, found, strict=True)]
    return table(["k", "B_k"], cells, options.format)


def _coefficients(options: Namespace) -> str:
    rows = rows_of(options, least=1)
    require_table(rows, _triangle_bits(2 * rows[-1]))
    cells = [[Num(m), *map(Num, coefficients(m, fmpq(m)))] for m in rows]
    return table(["m", *(f"A_{k}" for k in range(rows[-1]))], cells, options.format)


def _central(options: Namespace) -> str:
    rows = rows_of(options)
    seconds = limits.size(rows[-1]) * _SECONDS_PER_CELL
    if options.polynomials:
        require_table(rows, 3 * _triangle_bits(2 * rows[-1]), 4 * seconds)
        pairs = ((m, (u_polynomial(m), t_polynomial(m))) for m in rows)
        cells = [[Num(m), *(polynomial_formula(p, "n")._tree for p in pair)] for m, pair in pairs]
        return table(["m", "U_m", "T_m"], cells, options.format)
    require_table(rows, _triangle_bits(rows[-1]) * 0.7, seconds)
    cells = [[Num(m), *map(Num, central_row(m))] for m in rows]
    return table(["m", *(f"k={k}" for k in range(rows[-1] + 1))], cells, options.format)


def _staircases(options: Namespace) -> str:
    from faulhaber.theory.staircase import count_row

    rows = rows_of(options, least=1)
    require_table(rows, _triangle_bits(2 * rows[-1]), limits.size(rows[-1]) * _SECONDS_PER_CELL)
    cells = [[Num(w), *map(Num, count_row(w))] for w in rows]
    return table(["w", *(f"k={k}" for k in range(1, rows[-1] - 1))], cells, options.format)
