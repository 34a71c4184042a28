"""Go back to a log's file for one more column."""

from contextlib import ExitStack
from pathlib import Path

from drspp_gui.inputs.formats import opening
from drspp_gui.inputs.formats.encodings import Decoder
from drspp_gui.inputs.formats.grid import Address, Coded, Grid
from drspp_gui.inputs.formats.limits import UnreadableFileError
from drspp_gui.inputs.formats.stamps import Stamps
from drspp_gui.inputs.logs.layout import LogLayout
from drspp_gui.inputs.schema.sheets import SAMPLES
from drspp_gui.inputs.sources import Source, as_one_log, sources_in
from drspp_gui.inputs.tables.find_table import find_table
from drspp_gui.model.arrays import Ints
from drspp_gui.model.codes import Code
from drspp_gui.model.control import Control
from drspp_gui.model.finding import Finding, FindingLog, InputError, Place, refusal

_CHANGED = "The files have changed. Load them again."


class Reopener:
    """A folder is listed once and a zip is unpacked once, for as long as `unpacked` lasts."""

    def __init__(self, unpacked: ExitStack, control: Control) -> None:
        self._unpacked = unpacked
        self._control = control
        self._sources: dict[Path, dict[str, Source]] = {}

    def column(self, log: LogLayout, index: int) -> tuple[Ints, Coded]:
        """The rows' numbers, and their cells."""
        if log.is_long:
            return self._long_column(log, index)
        if log.table is None:  # a sheet is parsed as a whole, so it is kept for the next column
            log.table = find_table(self._grid(log), SAMPLES, FindingLog())
        assert log.table is not None
        return log.table.row_numbers, Coded.of(log.table.cells[:, index])

    def _long_column(self, log: LogLayout, index: int) -> tuple[Ints, Coded]:
        assert log.stored is not None
        stamps = Stamps({address.path for address in log.stored.addresses}, self._control)
        read = self._grid(log).bulk
        assert read is not None
        try:
            with opening.reporting_damage():
                rows, (column,) = read(log.header_row, [log.column_numbers[index]], self._control)
        except UnreadableFileError as error:
            place = Place(error.file or log.key[0])
            raise InputError([Finding.of("error", error.code, str(error), place)]) from None
        if stamps.changed():
            raise refusal(Code.FILE_CHANGED, _CHANGED)
        return rows, column

    def _grid(self, log: LogLayout) -> Grid:
        try:
            with opening.reporting_damage():
                grid = self._unchanged_grid(log)
        except UnreadableFileError:
            grid = None
        if grid is None:
            raise refusal(Code.FILE_CHANGED, _CHANGED)
        grid.file, grid.name = log.key
        grid.roles = log.roles
        return grid

    def _unchanged_grid(self, log: LogLayout) -> Grid | None:
        stored = log.stored
        assert stored is not None
        file, sheet = log.key
        files = list(filter(None, map(self._source_at, stored.addresses)))
        if len(files) < len(stored.addresses):
            return None
        source = as_one_log(files, self._control)
        self._control.step(f"Reading {file}")
        # One column says less about the code page than those that were read at first.
        decoder = Decoder(stored.names, stored.encoding or log.encoding)
        book, digest = source.open(decoder, lambda head: log.is_long)
        return book[sheet]() if digest == stored.digest else None

    def _source_at(self, address: Address) -> Source | None:
        if address.path not in self._sources:
            sources, _ = sources_in(address.path, address.label, self._unpacked, self._control)
            self._sources[address.path] = {source.label: source for source in sources}
        return self._sources[address.path].get(address.name)
