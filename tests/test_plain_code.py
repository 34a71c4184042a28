"""One statement does one thing. The linter has no rule for these two ways of breaking that."""

import ast

from helpers import ROOT

NODES = [
    (f"{path.name}:{node.lineno}", node)
    for path in (ROOT / "drspp_gui").rglob("*.py")
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
    if isinstance(node, ast.Assign | ast.If | ast.Return | ast.Expr)
]


def test_no_assignments_are_joined_on_one_line():
    assignments = [(place, node) for place, node in NODES if isinstance(node, ast.Assign)]
    joined = [
        place
        for place, node in assignments
        if isinstance(node.targets[0], ast.Tuple) and isinstance(node.value, ast.Tuple)
    ]
    assert joined == []


def assigns_in_passing(node):
    """Only a loop or a comprehension has no line of its own to do it on."""
    if isinstance(node, ast.comprehension):
        return False
    return isinstance(node, ast.NamedExpr) or any(
        map(assigns_in_passing, ast.iter_child_nodes(node))
    )


def test_no_name_is_assigned_inside_an_expression():
    heads = [(place, node.test if isinstance(node, ast.If) else node) for place, node in NODES]
    assert [place for place, head in heads if assigns_in_passing(head)] == []
