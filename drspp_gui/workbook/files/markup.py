"""Parse XML that anyone may have written: no entities, no links, and no endless nesting."""

from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from drspp_gui.workbook.limits import UnreadableFileError, check_size

DEEPEST = 100


def parse_xml(content: bytes) -> Element:
    """Tags and attributes come without their namespaces."""
    parser, tree, depth, count = expat.ParserCreate(), TreeBuilder(), 0, 0

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal depth, count
        if (depth := depth + 1) > DEEPEST:
            raise UnreadableFileError(
                f"Line {parser.CurrentLineNumber} is nested more than {DEEPEST} deep."
            )
        check_size(0, count := count + 1)
        tree.start(
            tag.rpartition(":")[2],
            {key.rpartition(":")[2]: value for key, value in attributes.items()},
        )

    def end(tag: str) -> None:
        nonlocal depth
        depth -= 1
        tree.end(tag.rpartition(":")[2])

    def refuse_entity(*_: object) -> None:
        raise UnreadableFileError(
            f"Line {parser.CurrentLineNumber} declares an XML entity. Those are not read."
        )

    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler, parser.EntityDeclHandler = tree.data, refuse_entity
    try:
        parser.Parse(content.lstrip(), True)
    except (expat.ExpatError, LookupError, ValueError) as error:
        raise UnreadableFileError(
            f"This file is damaged, or was not saved completely: {error}."
        ) from None
    return tree.close()


def whole_number(text: str | None, otherwise: int, most: int) -> int:
    return (
        min(int(text), most) if text and text.strip().isdecimal() and len(text) < 10 else otherwise
    )
