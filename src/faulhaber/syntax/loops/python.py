"""Python's `for` loops and generator expressions, by way of its own parser."""

import ast
import re
import warnings
from collections.abc import Iterator, Sequence
from itertools import accumulate, pairwise

from faulhaber.core import build
from faulhaber.core.errors import FaulhaberError, UnsupportedError
from faulhaber.core.tree import ONE, ZERO, Expr, Num, Op, Sym
from faulhaber.syntax.bounds import shifted
from faulhaber.syntax.cursor import pointing
from faulhaber.syntax.grammar import as_number, joined, number
from faulhaber.syntax.loops import program
from faulhaber.syntax.loops.program import (
    Assignment,
    Block,
    Branch,
    Comprehension,
    Loop,
    Statement,
    Work,
    truth,
)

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
_LIBRARIES = {"math", "np", "numpy", "sympy", "sp", "mp", "mpmath", "fractions", "itertools"}
_HARMLESS = (ast.Import, ast.ImportFrom, ast.Assert)
_COUNTS = (ast.For, ast.While, ast.GeneratorExp, ast.ListComp)


class PythonReader:
    def __init__(self, text: str) -> None:
        self.text = text
        lines = re.split(r"(?<=\n)|(?<=\r)(?!\n)", text.replace("\xa0", " ").replace("\ufeff", " "))
        self.starts = [0, *accumulate(map(len, lines))]
        lines = [re.sub(r"^(>>>|\.\.\.) (?=.*\S)|^```.*|`", _blank, line) for line in lines]
        written = [line for line in lines if line.strip() and line.lstrip()[0] != "#"]
        indents = [len(line) - len(line.lstrip()) for line in written] or [0]
        self.cuts = [min(indents[0], len(line) - len(line.lstrip(" \t"))) for line in lines]
        self.lines = [line[cut:] for line, cut in zip(lines, self.cuts, strict=True)]
        self.forbidden = set(program.LEAVES_EARLY)
        self.defined: set[str] = set()

    def program(self) -> Block:
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")
                tree = ast.parse("".join(self.lines))
        except (SyntaxError, ValueError) as error:
            row = min(getattr(error, "lineno", None) or 1, len(self.lines)) - 1
            place = self.starts[row] + self.cuts[row] + (getattr(error, "offset", None) or 1) - 1
            if found := re.search(r"\bwhile\b", self.text):
                raise pointing(
                    self.text, found.start(), program.refusal("while"), UnsupportedError
                ) from None
            message = f"this is not Python: {getattr(error, 'msg', error)}."
            raise pointing(self.text, max(0, min(place, len(self.text))), message) from None
        self.defined = {node.name for node in ast.walk(tree) if isinstance(node, ast.FunctionDef)}
        counting = [s for s in tree.body if any(self.counts(node) for node in ast.walk(s))]
        if len(counting) > 1 and any(isinstance(s, ast.FunctionDef) for s in counting):
            raise self.error("the loops are in several functions; give one of them.", counting[1])
        body: list[Statement] = []
        for node in tree.body:
            if isinstance(node, ast.FunctionDef) and node in counting:
                self.forbidden.add(node.name)
                inputs = (a for a in ast.walk(node.args) if isinstance(a, ast.arg))
                body += (Assignment(a.arg, self.data(a), self.place(a)) for a in inputs)
                return [*body, *self.block(node.body, is_outermost=True)]
            if not isinstance(node, ast.FunctionDef):
                is_main = isinstance(node, ast.If) and "__name__" in self.source(node.test)
                nodes = node.body if isinstance(node, ast.If) and is_main else [node]
                body += self.block(nodes, is_outermost=node is tree.body[-1])
        return body

    def counts(self, node: ast.AST) -> bool:
        return isinstance(node, _COUNTS) or (isinstance(node, ast.Call) and _name(node) == "range")

    def place(self, node: ast.AST) -> int:
        row, column = getattr(node, "lineno", 1) - 1, getattr(node, "col_offset", 0)
        before = self.lines[row].encode()[:column].decode(errors="ignore")
        return self.starts[row] + self.cuts[row] + len(before)

    def source(self, node: ast.AST) -> str:
        return ast.unparse(node)

    def error(self, message: str, node: ast.AST) -> FaulhaberError:
        return pointing(self.text, self.place(node), message, UnsupportedError)

    def data(self, node: ast.AST) -> Expr:
        for part in ast.walk(node):
            if isinstance(part, ast.NamedExpr | ast.Yield | ast.YieldFrom | ast.Await):
                raise self.error(f"{self.source(part)[:40]} cannot be counted.", part)
            if (
                isinstance(part, ast.Call)
                and (name := _name(part) or self.source(part.func)[4:]) in self.forbidden
            ):
                raise self.error(program.refusal(f"a call of {name}"), part)
        return program.data(self.source(node), self.place(node))

    def block(self, nodes: Sequence[ast.stmt], is_outermost: bool = False) -> list[Statement]:
        if is_outermost and isinstance(last := nodes[-1], ast.Return):
            return [*self.block(nodes[:-1]), Work([self.value(last.value)] if last.value else [])]
        return [statement for node in nodes for statement in self.statements(node)]

    def statements(self, node: ast.stmt) -> Iterator[Statement]:
        match node:
            case ast.For(target, values, body, orelse):
                yield from (*self.loops(target, values, self.block(body)), *self.block(orelse))
            case ast.If(test, body, orelse):
                sides = (
                    b if not all(isinstance(s, ast.Pass) for s in b) or not orelse else []
                    for b in (body, orelse)
                )
                yield Branch(self.test(test), *map(self.block, sides))
            case ast.Assign(targets, value):
                for target in targets:
                    yield from self.assigned(target, value)
            case ast.AnnAssign(target, _, value):
                yield from self.assigned(target, value) if value else ()
            case ast.AugAssign(target, sign, value):
                is_text = isinstance(value, ast.JoinedStr | ast.List) or (
                    isinstance(value, ast.Constant) and isinstance(value.value, str)
                )
                combined = ast.copy_location(ast.BinOp(target, sign, value), node)
                yield from [Work()] if is_text else self.assigned(target, combined)
            case ast.Expr(ast.Call(ast.Name("print"), args)):
                yield Work([self.value(arg) for arg in args])
            case ast.Expr(value):
                yield Work([self.value(value)])
            case ast.Pass():
                yield Work()
            case _ if not isinstance(node, _HARMLESS):
                raise self.error(program.refusal(self.source(node).split()[0].rstrip(":")), node)

    def assigned(self, target: ast.expr, value: ast.expr) -> Iterator[Statement]:
        if isinstance(target, ast.Name | ast.Attribute):
            yield Assignment(self.source(target), self.value(value), self.place(target))
        elif isinstance(target, ast.Tuple | ast.List):
            names = {self.source(x) for x in target.elts}
            is_plain = not any(
                self.source(x) in names for x in ast.walk(value) if isinstance(x, ast.Name)
            )
            if is_plain and isinstance(value, ast.Tuple) and len(value.elts) == len(target.elts):
                for part, its_value in zip(target.elts, value.elts, strict=True):
                    yield from self.assigned(part, its_value)
            else:
                for part in target.elts:
                    yield from self.assigned(
                        part, ast.copy_location(ast.Tuple([value], ast.Load()), value)
                    )
        elif isinstance(target, ast.Starred):
            yield from self.assigned(target.value, value)
        else:
            yield Work([self.value(value)])

    def loops(self, target: ast.expr, values: ast.expr, body: Block) -> Block:
        """Return the loops that run the body with the target taking these values."""
        names = [x.id if isinstance(x, ast.Name) else "" for x in getattr(target, "elts", [target])]
        kind = _name(values) if isinstance(values, ast.Call) else ""
        if isinstance(target, ast.Name):
            spans = [self.span(values)]
        elif isinstance(values, ast.Call) and kind == "product":
            times = [self.value(k.value) for k in values.keywords] or [ONE]
            spans = [self.span(x) for x in values.args] * (
                len(names) if times == [Num(len(names))] else times == [ONE]
            )
        elif (
            isinstance(values, ast.Call)
            and kind.startswith("combinations")
            and len(values.args) == 2
        ):
            start, end, step = self.span(values.args[0])
            gap = step if kind == "combinations" else ZERO
            spans = [(start, end, step), *((build.add(Sym(x), gap), end, step) for x in names[:-1])]
            spans *= self.value(values.args[1]) == Num(len(names))
        else:
            spans = []
        if len(spans) != len(names) or not all(names):
            raise self.error("only a loop of one variable over range(...) can be counted.", values)
        for name, span in reversed(list(zip(names, spans, strict=True))):
            body = [Loop(name, *span, body, self.place(values), is_range=True)]
        return body

    def span(self, node: ast.expr) -> tuple[Expr, Expr, Expr]:
        """Return the start, end and step of a range. The order of its values does not matter."""
        if isinstance(node, ast.Call) and not node.keywords and _name(node) not in self.defined:
            if (
                _name(node) in ("reversed", "list", "tuple", "sorted", "tqdm")
                and len(node.args) == 1
            ):
                return self.span(node.args[0])
            if _name(node) in ("range", "xrange") and 1 <= len(node.args) <= 3:
                args = [as_number(self.value(arg)) for arg in node.args]
                return (ZERO, args[0], ONE) if len(args) == 1 else (*args, ONE)[:3]  # type: ignore[return-value]
        message = f"a loop over {self.source(node)[:40]} cannot be counted; loop over range(...)."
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
                return Sym(self.source(node))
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
                is_endless = self.source(last).rpartition(".")[2] == "inf"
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
            case ast.Call() if any(self.counts(part) for part in ast.walk(node)):
                body = [self.addition(ONE if counts else Sym("_"), node)]
                return Comprehension([Loop("_", *self.span(node), body, self.place(node), True)])
        return None


def _is_boolean(node: ast.expr) -> bool:
    if isinstance(node, ast.BoolOp):
        return all(map(_is_boolean, node.values))
    return isinstance(node, ast.Compare) or isinstance(getattr(node, "op", None), ast.Not)


def _blank(found: re.Match[str]) -> str:
    return " " * len(found[0])


def _name(call: ast.Call) -> str:
    """Return the name of a function that is built in or of a mathematical library."""
    match call.func:
        case ast.Name(name):
            return name
        case ast.Attribute(ast.Name(library), name) if library in _LIBRARIES:
            return name
    return ""
