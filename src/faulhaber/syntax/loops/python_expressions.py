"""Python's expressions: arithmetic, conditions, ranges and the sums of generators."""

import ast
from collections.abc import Sequence
from itertools import pairwise

from faulhaber.core import build
from faulhaber.core.tree import ONE, ZERO, Expr, Num, Op, Sym
from faulhaber.syntax.bounds import shifted
from faulhaber.syntax.grammar import as_number, joined, truth
from faulhaber.syntax.loops import program
from faulhaber.syntax.loops.program import Assignment, Block, Branch, Comprehension, Loop
from faulhaber.syntax.loops.python_source import PythonSource
from faulhaber.syntax.tokens import number

_SIGNS: dict[type, str] = {
    ast.Add: "+",
    ast.Sub: "-",
    ast.Mult: "*",
    ast.Div: "/",
    ast.FloorDiv: "//",
    ast.Mod: "%",
    ast.Pow: "**",
    ast.LShift: "<<",
    ast.RShift: ">>",
    ast.BitAnd: "&",
    ast.BitXor: "^",
    ast.BitOr: "|",
    ast.Eq: "=",
    ast.NotEq: "!=",
    ast.Lt: "<",
    ast.LtE: "<=",
    ast.Gt: ">",
    ast.GtE: ">=",
}
Span = tuple[Expr, Expr, Expr]
_LIBRARIES = {"math", "np", "numpy", "sympy", "sp", "mp", "mpmath", "fractions", "itertools"}
_ORDERINGS = ("reversed", "list", "tuple", "sorted", "tqdm")
_RANGES = ("range", "xrange")
_LOOPS = (ast.For, ast.While, ast.GeneratorExp, ast.ListComp)


class PythonExpressions(PythonSource):
    def __init__(self, text: str) -> None:
        super().__init__(text)
        self.forbidden = set(program.LEAVES_EARLY)
        self.defined = {x.name for x in ast.walk(self.tree) if isinstance(x, ast.FunctionDef)}

    def data(self, node: ast.AST) -> Expr:
        for part in ast.walk(node):
            if isinstance(part, ast.NamedExpr | ast.Yield | ast.YieldFrom | ast.Await):
                raise self.error(f"{ast.unparse(part)[:40]} cannot be counted.", part)
            name = ast.unparse(part.func).removeprefix("sys.") if isinstance(part, ast.Call) else ""
            if name in self.forbidden:
                raise self.error(program.refusal(f"a call of {name}"), part)
        return program.data(ast.unparse(node), self.place(node))

    def loops(self, target: ast.expr, values: ast.expr, body: Block) -> Block:
        """Return the loops that run the body with the target taking these values."""
        names = [x.id if isinstance(x, ast.Name) else "" for x in getattr(target, "elts", [target])]
        spans = [self.span(values)] if isinstance(target, ast.Name) else self.spans(values, names)
        if len(spans) != len(names) or not all(names):
            raise self.error("only a loop of one variable over range(...) can be counted.", values)
        for name, span in reversed(list(zip(names, spans, strict=True))):
            body = [Loop(name, *span, body, self.place(values), is_range=True)]
        return body

    def spans(self, node: ast.expr, names: Sequence[str]) -> list[Span]:
        """Return the ranges, outermost first, that one of itertools' tuples runs through."""
        match _name(node) if isinstance(node, ast.Call) else "", node:
            case "product", ast.Call(_, args, []):
                return [self.span(arg) for arg in args]
            case "product", ast.Call(_, args, [ast.keyword("repeat", ast.Constant(int(times)))]):
                return [self.span(arg) for arg in args] * min(times, len(names) + 1)
            case "combinations" | "combinations_with_replacement" as kind, ast.Call(
                _, [values, ast.Constant(size)], []
            ) if size == len(names):
                start, end, step = self.span(values)
                gap = step if kind == "combinations" else ZERO
                starts = [start, *(build.add(Sym(name), gap) for name in names[:-1])]
                return [(first, end, step) for first in starts]
        return []

    def span(self, node: ast.expr) -> Span:
        """Return the start, end and step of a range. The order of its values does not matter."""
        if isinstance(node, ast.Call) and not node.keywords and _name(node) not in self.defined:
            if _name(node) in _ORDERINGS and len(node.args) == 1:
                return self.span(node.args[0])
            if _name(node) in _RANGES and 1 <= len(node.args) <= 3:
                args = [as_number(self.value(arg)) for arg in node.args]
                args = [ZERO, *args, ONE] if len(args) == 1 else [*args, ONE]
                return args[0], args[1], args[2]
        message = f"a loop over {ast.unparse(node)[:40]} cannot be counted; loop over range(...)."
        raise self.error(message, node)

    def value(self, node: ast.expr) -> Expr:
        match node:
            case ast.Constant(int(whole)):
                return Num(int(whole))
            case ast.Constant(float(real)) if real < float("inf"):
                return number(repr(real))
            case ast.Name(name):
                return Sym(name)
            case ast.Attribute(ast.Name(library), "pi" | "e" as name) if library in _LIBRARIES:
                return Sym(f".{name}")
            case ast.Attribute(ast.Name()):
                return Sym(ast.unparse(node))
            case ast.UnaryOp(ast.Not(), operand):
                return Op("not", [self.test(operand)])
            case ast.UnaryOp(ast.USub() | ast.UAdd() as sign, operand):
                found = as_number(self.value(operand))
                return build.negate(found) if isinstance(sign, ast.USub) else found
            case ast.BinOp(left, sign, right):
                a, b = self.value(left), self.value(right)
                return program.operation(_SIGNS.get(type(sign), "@"), a, b, self.place(node))
            case ast.Compare(left, signs, others) if all(type(s) in _SIGNS for s in signs):
                pairs = pairwise(as_number(self.value(x)) for x in (left, *others))
                return joined(
                    "and", [Op(_SIGNS[type(s)], p) for s, p in zip(signs, pairs, strict=True)]
                )
            case ast.Compare(
                left, [ast.In() | ast.NotIn() as sign], [ast.Tuple(xs) | ast.List(xs) | ast.Set(xs)]
            ) if xs:
                found = joined("or", [program.equal(self.value(left), self.value(x)) for x in xs])
                return found if isinstance(sign, ast.In) else Op("not", [found])
            case ast.BoolOp(_, values) if all(map(_is_boolean, values)):
                return self.test(node)
            case ast.IfExp(test, body, orelse):
                return program.either(self.test(test), self.value(body), self.value(orelse))
            case ast.Call(_, args, []) if (name := _name(node)) and name not in self.defined:
                return self.call(name, args) or self.data(node)
        return self.data(node)

    def test(self, node: ast.expr) -> Expr:
        """Return the condition that a value is true."""
        if isinstance(node, ast.BoolOp):
            return Op("and" if isinstance(node.op, ast.And) else "or", map(self.test, node.values))
        return truth(self.value(node))

    def call(self, name: str, args: Sequence[ast.expr]) -> Expr | None:
        if name in ("sum", "fsum", "len") and 1 <= len(args) <= 1 + (name == "sum"):
            found = self.comprehension(args[0], counts=name == "len")
            return found and build.add(found, *map(self.value, args[1:]))
        match name, args:
            case "nsum", [ast.Lambda(ast.arguments(args=[index]), term), ast.List([first, last])]:
                is_endless = ast.unparse(last).rpartition(".")[2] == "inf"
                end = Sym(".inf") if is_endless else shifted(self.value(last), 1)
                body = [self.addition(self.value(term), term)]
                return Comprehension(
                    [Loop(index.arg, self.value(first), end, ONE, body, self.place(term), True)]
                )
        if any(isinstance(arg, ast.Starred) for arg in args):
            return None
        return program.called(name, [self.value(arg) for arg in args])

    def addition(self, term: Expr, node: ast.expr) -> Assignment:
        return Assignment("", Op("+", [Sym(""), as_number(term)]), self.place(node))

    def comprehension(self, node: ast.expr, counts: bool) -> Expr | None:
        body: Block
        match node:
            case ast.GeneratorExp(term, generators) | ast.ListComp(term, generators):
                body = [self.addition(ONE if counts else self.value(term), term)]
                for generator in reversed(generators):
                    for test in reversed(generator.ifs):
                        body = [Branch(self.test(test), body, [])]
                    body = self.loops(generator.target, generator.iter, body)
                return Comprehension(body)
            case ast.Call(ast.Name("map"), [ast.Lambda(ast.arguments(args=[index]), term), values]):
                body = [self.addition(self.value(term), term)]
                return Comprehension(
                    [Loop(index.arg, *self.span(values), body, self.place(node), True)]
                )
            case ast.Call() if holds_loop(node):
                body = [self.addition(ONE if counts else Sym("_"), node)]
                return Comprehension([Loop("_", *self.span(node), body, self.place(node), True)])
        return None


def holds_loop(node: ast.AST) -> bool:
    parts = ast.walk(node)
    return any(
        isinstance(x, _LOOPS) or (isinstance(x, ast.Call) and _name(x) in _RANGES) for x in parts
    )


def _is_boolean(node: ast.expr) -> bool:
    if isinstance(node, ast.BoolOp):
        return all(map(_is_boolean, node.values))
    return isinstance(node, ast.Compare) or isinstance(getattr(node, "op", None), ast.Not)


def _name(call: ast.Call) -> str:
    """Return the name of a function that is built in or of a mathematical library."""
    match call.func:
        case ast.Name(name):
            return name
        case ast.Attribute(ast.Name(library), name) if library in _LIBRARIES:
            return name
    return ""
