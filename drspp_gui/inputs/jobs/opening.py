"""Finds the sheet of a file that holds the jobs."""

from contextlib import ExitStack
from dataclasses import replace

from drspp_gui.inputs.formats.encodings import Decoder
from drspp_gui.inputs.formats.frames import Frames
from drspp_gui.inputs.formats.grid import Grid
from drspp_gui.inputs.formats.limits import UnreadableFileError
from drspp_gui.inputs.formats.opening import reporting_damage
from drspp_gui.inputs.jobs.roles import JOBS
from drspp_gui.inputs.sources import sources_in
from drspp_gui.model.codes import Code
from drspp_gui.model.control import Control
from drspp_gui.model.finding import Finding, InputError, Place
from drspp_gui.model.job_list import ADDED_COLUMNS, JobSheet, ends_with_added_columns
from drspp_gui.model.names import compact, name_text
from drspp_gui.model.problem import Problem


def grid_of_jobs(given: JobSheet | Frames, problem: Problem, control: Control) -> Grid:
    if isinstance(given, Frames):
        grid = next(iter(given.book().values()))()
        grid.file = given.name
        grid.name = JOBS
        if len(grid.cells) < 2:
            raise _no_jobs(given.name)
        return _without_our_columns(grid)
    path = given.path
    decoder = Decoder(frozenset(problem.nodes), problem.settings.encoding)
    try:
        with ExitStack() as unpacked, reporting_damage():
            sources, _ = sources_in(path, path.name, unpacked, control)
            named = [each for each in sources if compact(each.stem) == compact(given.stem or JOBS)]
            for source in named or sources:
                book, _ = source.open(decoder, lambda grid: False)
                own = [name for name in book if compact(name) == compact(given.sheet or JOBS)]
                for name in own or (book if named or len(sources) == 1 else ()):
                    grid = book[name]()
                    grid.file = source.label
                    grid.name = name
                    if len(grid.cells) > 1:
                        return _without_our_columns(grid)
    except UnreadableFileError as error:
        raise InputError([Finding.of("error", error.code, str(error), Place(path.name))]) from None
    raise _no_jobs(path.name)


def _without_our_columns(grid: Grid) -> Grid:
    """A plan may be edited and planned again. Its old answers must not pass for a job's times."""
    if not ends_with_added_columns(list(map(name_text, grid.cells[0]))):
        return grid
    own = -len(ADDED_COLUMNS)
    cells = grid.cells[:, :own]
    numbers = grid.column_numbers[:own]
    return replace(grid, cells=cells, filled=grid.filled[:, :own], column_numbers=numbers)


def _no_jobs(file: str) -> InputError:
    message = "There are no jobs in here. List them under a row of headers."
    return InputError([Finding.of("error", Code.FILE_EMPTY, message, Place(file))])
