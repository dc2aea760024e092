"""Python's statements."""

import ast
from collections.abc import Iterator, Sequence

from faulhaber.syntax.loops import program
from faulhaber.syntax.loops.program import (
    Assignment,
    Block,
    Branch,
    Statement,
    Work,
)
from faulhaber.syntax.loops.python_expressions import PythonExpressions, holds_loop

_HARMLESS = (ast.Import, ast.ImportFrom, ast.Assert)


class PythonStatements(PythonExpressions):
    def program(self) -> Block:
        tree = self.tree
        counting = [s for s in tree.body if holds_loop(s)]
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
                is_main = isinstance(node, ast.If) and "__name__" in ast.unparse(node.test)
                nodes = node.body if isinstance(node, ast.If) and is_main else [node]
                body += self.block(nodes, is_outermost=node is tree.body[-1])
        return body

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
                raise self.error(program.refusal(ast.unparse(node).split()[0].rstrip(":")), node)

    def assigned(self, target: ast.expr, value: ast.expr) -> Iterator[Statement]:
        if isinstance(target, ast.Name | ast.Attribute):
            yield Assignment(ast.unparse(target), self.value(value), self.place(target))
        elif isinstance(target, ast.Tuple | ast.List):
            names = {ast.unparse(x) for x in target.elts}
            is_plain = not any(
                ast.unparse(x) in names for x in ast.walk(value) if isinstance(x, ast.Name)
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
