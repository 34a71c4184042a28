"""A program as an MPS or LP file, through PuLP."""

from collections.abc import Sequence
from pathlib import Path

from drspp_gui.ambiguity.programs.linear import LinearProgram


def write_program(
    program: LinearProgram, path: Path, columns: Sequence[str], rows: Sequence[str] = ()
) -> None:
    """Its variables are binary or at least 0, and its rows equations or lower bounds."""
    import pulp

    assert program.integer is not None
    model = pulp.LpProblem("route", pulp.LpMinimize)
    variables = [
        model.add_variable(name, 0, 1 if whole else None, "Integer" if whole else "Continuous")
        for name, whole in zip(columns, program.integer.tolist(), strict=True)
    ]
    model += pulp.LpAffineExpression(zip(variables, program.cost.tolist(), strict=True))
    starts = program.matrix.indptr.tolist()
    used = (variables[column] for column in program.matrix.indices.tolist())
    entries = list(zip(used, program.matrix.data.tolist(), strict=True))
    for row, least in enumerate(program.row_lower.tolist()):
        total = pulp.LpAffineExpression(entries[starts[row] : starts[row + 1]])
        condition = total == least if program.row_upper[row] == least else total >= least
        model.addConstraint(condition, rows[row] if rows else None)
    if path.suffix == ".lp":
        model.writeLP(str(path))
    else:
        model.writeMPS(str(path))
