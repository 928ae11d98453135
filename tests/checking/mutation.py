"""Mutants of a module: copies in memory, each with one small change."""

import ast
import re
import sys
from itertools import permutations
from types import ModuleType

FAMILIES = [
    (ast.Lt, ast.LtE, ast.Gt, ast.GtE, ast.Eq, ast.NotEq),
    (ast.Is, ast.IsNot),
    (ast.In, ast.NotIn),
    (ast.Add, ast.Sub, ast.Mult),
    (ast.FloorDiv, ast.Div, ast.Mult),
    (ast.Mod, ast.FloorDiv),
    (ast.And, ast.Or),
    ("lower", "upper"),
    ("rows", "columns"),
    ("numerator", "denominator"),
    ("x", "y", "ray"),
    ("any", "all"),
    ("Optimal", "Infeasible", "Unbounded"),
    ("IntegerOptimal", "IntegerInfeasible"),
    ("Branch", "Leaf", "Lemma"),
    ("scale", "unit"),
    ("_scale", "_unit"),
    ("claim", "_assumption"),
    ("goal", "lemma"),
]
SWAPS = [pair for family in FAMILIES for pair in permutations(family, 2)]


def others(member):
    return [new for old, new in SWAPS if old == member]


def changed(node, **fields):
    return type(node)(**dict(ast.iter_fields(node)) | fields)


def replacements(node):
    match node:
        case ast.Constant(bool() as value):
            yield ast.Constant(not value)
        case ast.Constant(int() as value):
            yield from (ast.Constant(value + 1), ast.Constant(value - 1))
        case ast.Constant(str() as value):
            yield ast.Constant(f"?{value}")
        case ast.Constant(None):
            yield ast.Constant(0)
        case ast.Compare(ops=[operator]):
            yield from (changed(node, ops=[new()]) for new in others(type(operator)))
        case ast.BinOp(left, operator, right):
            yield from (left, right, *(changed(node, op=new()) for new in others(type(operator))))
        case ast.BoolOp(operator, values):
            yield from (changed(node, op=new()) for new in others(type(operator)))
            yield from (changed(node, values=[*values[:k], *values[k + 1 :]]) for k in range(len(values)))
        case ast.UnaryOp(operand=operand) | ast.Call(args=[operand], keywords=[]):
            yield operand
        case ast.Attribute(attr=name):
            yield from (changed(node, attr=new) for new in others(name))
        case ast.Name(name, ast.Load()):
            yield from (changed(node, id=new) for new in others(name))
        case ast.If(test) | ast.IfExp(test):
            for new in (ast.Constant(True), ast.Constant(False), ast.UnaryOp(ast.Not(), test)):
                yield changed(node, test=new)
        case ast.AugAssign(op=operator):
            yield from (ast.Pass(), *(changed(node, op=new()) for new in others(type(operator))))
        case ast.Expr() | ast.Raise() | ast.Assign() | ast.Return():
            yield ast.Pass()


def sites(node):
    """Each node below this one, with the list or the dict that holds it. Docstrings and types do not run."""
    for field, value in ast.iter_fields(node):
        if field in ("annotation", "returns"):
            continue
        holder = value if isinstance(value, list) else vars(node)
        for key in range(len(value)) if isinstance(value, list) else [field]:
            child = holder[key]
            is_docstring = isinstance(child, ast.Expr) and isinstance(child.value, ast.Constant)
            if isinstance(child, ast.AST) and not is_docstring:
                yield holder, key, child
                yield from sites(child)


def mutants(source):
    """Each mutant's source, and a name for it: its function or class, and the line as it now reads."""
    tree = ast.parse(source)
    for definition in tree.body:
        if not isinstance(definition, ast.FunctionDef | ast.ClassDef):
            continue
        before = ast.unparse(definition).splitlines()
        for holder, key, node in list(sites(definition)):
            for holder[key] in replacements(node):
                after = ast.unparse(definition).splitlines()
                line = next(new for old, new in zip(before, after, strict=True) if old != new)
                # Python 3.10 writes brackets around a tuple of targets, and later releases do not.
                line = re.sub(r"(^|for )\((.*?)\) (in|=) ", r"\1\2 \3 ", line.strip())
                yield f"{definition.name}: {line}", ast.unparse(tree)
            holder[key] = node


def load(source):
    module = ModuleType("mutant")
    # A dataclass looks its module up while it is defined.
    sys.modules[module.__name__] = module
    try:
        exec(source, vars(module))
    finally:
        del sys.modules[module.__name__]
    return module
