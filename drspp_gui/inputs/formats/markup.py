"""Parse XML that anyone may have written: no entities, no links, and no endless nesting."""

from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from drspp_gui.inputs.formats.limits import UnreadableFileError, check_size
from drspp_gui.model.codes import Code

DEEPEST = 100


def parse_xml(content: bytes) -> Element:
    """Tags and attributes come without their namespaces."""
    parser = expat.ParserCreate()
    tree = TreeBuilder()
    depth = 0
    count = 0

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal depth, count
        depth = depth + 1
        if depth > DEEPEST:
            raise UnreadableFileError(
                Code.TOO_LARGE,
                f"Line {parser.CurrentLineNumber} is nested more than {DEEPEST} deep.",
            )
        count = count + 1
        check_size(0, count)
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
            Code.FILE_UNSUPPORTED,
            f"Line {parser.CurrentLineNumber} declares an XML entity. Those are not read.",
        )

    parser.StartElementHandler = start
    parser.EndElementHandler = end
    parser.CharacterDataHandler = tree.data
    parser.EntityDeclHandler = refuse_entity
    try:
        parser.Parse(content.lstrip(), True)
    except UnreadableFileError:
        raise
    except (expat.ExpatError, LookupError, ValueError) as error:
        raise UnreadableFileError(
            Code.FILE_DAMAGED, f"This file is damaged, or was not saved completely: {error}."
        ) from None
    return tree.close()


def whole_number(text: str | None, otherwise: int, most: int) -> int:
    return (
        min(int(text), most) if text and text.strip().isdecimal() and len(text) < 10 else otherwise
    )
