"""Quick questions about an xlsx sheet. The XML is parsed only if a byte search finds cause."""

import io
import re
from collections.abc import Collection, Iterator
from xml.etree import ElementTree

from drspp_gui.inputs.formats.grid import UNCALCULATED, BadCell, Merge, Position
from drspp_gui.inputs.formats.limits import check_size
from drspp_gui.model.origin import cell_position, column_letters, column_number

_HARMLESS_BLANKS = 3_000_000


class SheetXml:
    def __init__(self, xml: bytes) -> None:
        self._xml = xml
        root = re.search(rb"<(\w+:)?worksheet", xml[:4096])
        self._prefix = (root[1] if root else None) or b""

    def _pattern(self, pattern: bytes) -> re.Pattern[bytes]:
        """Compile a pattern in which ~ stands for the namespace prefix."""
        return re.compile(pattern.replace(b"~", self._prefix))

    def is_sparse(self) -> bool:
        """Whether the rectangle around all cells, which calamine allocates, is mostly blank."""
        xml = self._xml
        cells = xml.count(b"<%sc " % self._prefix)
        check_size(0, cells)
        row = self._pattern(rb'<~row\b[^>]*?\br="(\d+)"')
        last = row.match(xml, max(xml.rfind(b"<%srow " % self._prefix), 0))
        height = int(last[1]) if last else 1
        room = 6 * cells + _HARMLESS_BLANKS
        if height * 16_384 <= room:
            return False
        too_far = column_letters(room // height + 1)
        may_lie_beyond = f' r="(?:[{too_far[0]}-Z]|[A-Z]{{2}})[A-Z]{{{len(too_far) - 1}}}'
        if not re.search(may_lie_beyond.encode(), xml):
            return False
        columns = set(re.findall(rb' r="([A-Z]+)', xml))
        return height * max((column_number(c.decode()) for c in columns), default=1) > room

    def merges(self) -> list[Merge]:
        after_cells = max(self._xml.rfind(b"sheetData>"), 0)
        pattern = self._pattern(rb'<~mergeCell\s+ref="([A-Z]+\d+):([A-Z]+\d+)"')
        return [
            Merge(*cell_position(first.decode()), *cell_position(last.decode()))
            for first, last in pattern.findall(self._xml, after_cells)
        ]

    def hidden_rows(self) -> list[int]:
        if b'hidden="' not in self._xml:
            return []
        pattern = self._pattern(rb'<~row\b(?=[^>]*hidden="(?:1|true)")[^>]*?\br="(\d+)"')
        return [int(number) for number in pattern.findall(self._xml)]

    def styled(self, styles: Collection[int]) -> Iterator[tuple[Position, int, float | None]]:
        """Each filled cell in one of these styles, with its number if it holds one."""
        used = [b"%d" % style for style in styles if b' s="%d"' % style in self._xml]
        cell = rb'<~c (?=[^>]*?\bs="(%s)")(?=[^>]*?\br="([A-Z]+)(\d+)")([^>]*)(?<!/)>' % b"|".join(
            used
        )
        pattern = self._pattern(cell + rb"(?:<~f\b[^>]*?(?:/>|>[^<]*</~f>))?(?:<~v>([^<]+)|<~is>)")
        for style, letters, row, attributes, value in pattern.findall(self._xml) if used else ():
            is_number = b' t="' not in b" " + attributes or b't="n"' in attributes
            yield (
                (int(row), column_number(letters.decode())),
                int(style),
                float(value) if is_number and value else None,
            )

    def bad_cells(self, awaits_calculation: bool) -> dict[Position, object]:
        xml = self._xml
        formulas = bool(self._pattern(rb"<~f[ />]").search(xml))
        # Libraries that cannot calculate store 0 for every formula, and ask Excel to do it later.
        placeholders = formulas and awaits_calculation
        if placeholders:
            placeholders = not self._pattern(rb"</~f>\s*<~v>(?!0?</)").search(xml)
        no_result = self._pattern(rb"(?:</~f>|<~f\b[^>]*/>)(?!\s*<~v[^>/]*>[^<])")
        suspect = placeholders or (formulas and no_result.search(xml))
        return self._survey(placeholders) if suspect or b't="e"' in xml or b"t='e'" in xml else {}

    def _survey(self, placeholders: bool) -> dict[Position, object]:
        found: dict[Position, object] = {}
        row = 0
        for _, element in ElementTree.iterparse(io.BytesIO(self._xml)):
            if not element.tag.endswith("}row"):
                continue
            row = int(element.get("r", row + 1))
            column = 0
            space = element.tag[: -len("row")]
            for cell in element:
                letters = cell.get("r", "").rstrip("0123456789")
                column = column_number(letters) if letters else column + 1
                kind = cell.get("t")
                value = cell.findtext(f"{space}v")
                if kind == "e":
                    found[row, column] = BadCell(value or "#VALUE!")
                elif cell.find(f"{space}f") is not None and kind != "inlineStr":
                    is_empty_text = kind == "str" and value is not None
                    if (placeholders and value == "0") or not (value or is_empty_text):
                        found[row, column] = UNCALCULATED
            element.clear()
        return found
