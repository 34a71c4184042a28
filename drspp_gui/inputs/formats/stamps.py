"""Tell whether files have been written to, without reading them."""

from collections.abc import Iterable, Iterator
from itertools import islice
from pathlib import Path

from drspp_gui.inputs.formats import limits
from drspp_gui.inputs.formats.containers import files_in, name_within
from drspp_gui.inputs.formats.file_names import is_listed, is_of_a_table_log
from drspp_gui.inputs.formats.sharing import stamp_of
from drspp_gui.model.control import Control


class Stamps:
    """Of files, and of those in folders, as they are now."""

    def __init__(self, paths: Iterable[Path], control: Control) -> None:
        self._files = [
            (name, file, stamp_of(file)) for path in paths for name, file in _files(path, control)
        ]

    def changed(self) -> list[str]:
        """Their names."""
        return [name for name, file, stamp in self._files if stamp_of(file) != stamp]


def _files(path: Path, control: Control) -> Iterator[tuple[str, Path]]:
    def in_the_folder() -> Iterator[tuple[str, Path]]:
        label = path.name or path.resolve().name
        for file in files_in(path, []):
            control.check()
            inner = name_within(path, file)
            if is_listed(inner) and not is_of_a_table_log(inner):
                yield f"{label}/{inner}", file

    if path.is_dir():
        yield from islice(in_the_folder(), limits.MOST_MEMBERS)
    else:
        yield path.name, path
