"""From bytes to text. A legacy code page is told by which one makes words of the names."""

import codecs
import itertools
import re
from contextlib import suppress
from dataclasses import dataclass

from drspp_gui.inputs.formats.limits import UnreadableFileError
from drspp_gui.model.codes import Code
from drspp_gui.model.names import quoted

BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)

# Each code page, the likeliest first, with the alphabets of the languages that use it.
_ALPHABETS = {
    "cp1252": "äöüß àâçéèêëîïôûùüœ áéíóúüñ ãõáéíóúâêôàç àèéìòù æøåé åäöé àèéíïòóúüç",
    "cp1250": "ąćęłńóśźż áčďéěíňóřšťúůýž áäčďéíĺľňóôŕšťúýž áéíóöőúüű ăâîşţ čćđšž",
    "cp1254": "çğıöşüâî̇i",
    # Icelandic: the same page as cp1252, whose ð, þ and ý stand where Turkish has ğ, ş and ı.
    "latin-1": "áéíóúýþæöð",
    "cp1257": "āčēģīķļņšūž ąčęėįšųūž äöõüšž",
    "cp1251": (
        "абвгдеёжзийклмнопрстуфхцчшщъыьэюя абвгґдеєжзиіїйклмнопрстуфхцчшщьюя "
        "абвгдђежзијклљмнњопрстћуфхцчџш"
    ),
    "cp1253": "αβγδεζηθικλμνξοπρσςτυφχψωάέήίόύώϊϋ",
    "cp866": "абвгдеёжзийклмнопрстуфхцчшщъыьэюя",
    "cp850": "äöüß àâçéèêëîïôûùü áéíóúüñ æøå",
    "mac_roman": "äöüß àâçéèêëîïôûùü áéíóúüñ æøå",
}
_BY_STATISTICS = [
    "cp932",
    "gb18030",
    "cp949",
    "cp950",
    "cp1251",
    "cp1253",
    "cp1255",
    "cp1256",
    "cp874",
]
_VOWELS = set("аеёиоуыэюяієαεηιουωάέήίόύώ")
_WORD = r"[A-Za-z\x80-\U0010ffff]*[^\x00-\x7f][A-Za-z\x80-\U0010ffff]*"
_HARMLESS = str.maketrans(dict.fromkeys("\u00a0’‘“”„–—€°§«»…·", " "))
_LOOKED_AT = 200_000
_MOST_CONTROLS = 0.02  # of the characters of a text; databases leave a NUL here and there


def ascii_of(content: bytes) -> str:
    """Enough to tell a format by, whatever the encoding."""
    return content.replace(b"\0", b"").decode("ascii", "ignore")


def checked_encoding(name: str) -> str:
    try:
        b"".decode(name)
        return codecs.lookup(name).name if name else ""
    except (LookupError, ValueError):
        if not name:
            return ""
        raise ValueError(f"{quoted(name)} is not a code page. Give one such as cp1250.") from None


@dataclass(eq=False)
class Decoder:
    """Decodes one file, and keeps what it had to guess."""

    names: frozenset[str] = frozenset()  # that the file is expected to hold
    given: str = ""
    guessed: str = ""
    rival_reading: str = ""

    def decode(self, content: bytes) -> str | None:
        """None if this is not text."""
        text = self._decoded(content)
        start = text[:4096]
        controls = len(re.findall(r"[\x00-\x08]", start))
        if controls > _MOST_CONTROLS * len(start):
            return None
        return text.strip("\ufeff\x1a").replace("\0", "")

    def _decoded(self, content: bytes) -> str:
        for mark, encoding in BYTE_ORDER_MARKS:
            if content.startswith(mark):
                return content.decode(encoding, "replace")
        even = content[:4096:2].count(0)
        odd = content[1:4096:2].count(0)
        if max(even, odd) > min(len(content), 4096) / 8:
            return content.decode("utf-16-be" if even > odd else "utf-16-le", "replace")
        try:
            return content.decode("utf-8")
        except UnicodeDecodeError as error:
            if self.given:
                return content.decode(self.given, "replace")
            position = error.start
        lines = dict.fromkeys(line for line in content.splitlines() if not line.isascii())
        information = (
            b"\n".join(itertools.islice(lines, 2000))[:_LOOKED_AT].rpartition(b"\n")[0]
            if len(lines) > 2000
            else b"\n".join(lines)
        )
        _refuse_damaged_utf8(content, position)
        self.guessed = self._code_page(information)
        return content.decode(self.guessed, "replace")

    def _code_page(self, content: bytes) -> str:
        texts = {}
        for page in dict.fromkeys([*_ALPHABETS, *_BY_STATISTICS]):
            with suppress(UnicodeDecodeError):
                texts[page] = content.decode(page)
        names = [name.casefold() for name in self.names if not name.isascii()][:500]
        found = {
            page: sum(name in folded for name in names)
            for page in texts
            for folded in [texts[page].casefold()]
        }
        most = max(found.values(), default=0)
        texts = {page: text for page, text in texts.items() if found[page] == most}
        scores = {
            page: _share_of_words(text, _ALPHABETS[page])
            for page, text in texts.items()
            if page in _ALPHABETS
        }
        best = max(scores, key=scores.__getitem__, default="latin-1")
        if scores.get(best, 0) < 0.85:
            best = (
                _by_statistics(content, {p: t for p, t in texts.items() if p in _BY_STATISTICS})
                or best
            )
        elif not most:
            for page, score in scores.items():
                pairs = zip(
                    re.findall(_WORD, texts[best]), re.findall(_WORD, texts[page]), strict=False
                )
                pair = next((p for p in pairs if p[0] != p[1]), None)
                if score >= scores[best] and (pair):
                    self.rival_reading = (
                        f"It is read as {best}, which gives {quoted(pair[0])}; {page} would give "
                        f"{quoted(pair[1])}."
                    )
                    break
        return best


def _share_of_words(text: str, alphabets: str) -> float:
    """Of the runs with foreign letters, those that could be words of one of these languages."""
    words = set(re.findall(_WORD, text.translate(_HARMLESS))) - {"£", "µ", "×", "²"}
    if not words:
        return 1.0
    languages = list(map(set, alphabets.split()))
    is_latin = ord(alphabets[0]) < 0x300

    def is_word(word: str) -> bool:
        foreign = [letter for letter in word.lower() if not letter.isascii()]
        has_sane_case = word.islower() or word.isupper() or word.istitle() or word[1:].islower()
        if is_latin:
            fits_script = len(foreign) < max(len(word), 3) and not re.search(
                r"[^\x00-\x7f]{4}", word
            )
        else:
            fits_script = len(foreign) == len(word) and (
                len(word) < 4 or bool(_VOWELS & set(foreign))
            )
        return (
            has_sane_case
            and fits_script
            and any(language.issuperset(foreign) for language in languages)
        )

    sound = [word for word in words if is_word(word)]
    letters = [{letter for letter in word.lower() if not letter.isascii()} for word in sound]
    in_one = max(sum(language >= own for own in letters) for language in languages)
    return (9 * len(sound) + in_one) / 10 / len(words)


def _by_statistics(content: bytes, texts: dict[str, str]) -> str | None:
    """Scripts with too many letters to list. Everyday ones come first in each Asian code page."""
    everyday = {
        "cp932": (0x81, 0x98),
        "cp949": (0xB0, 0xC8),
        "gb18030": (0xB0, 0xD7),
        "cp950": (0xA4, 0xC6),
    }
    for page, (first, last) in everyday.items():
        codes = [
            letter.encode(page, "replace")
            for letter in set(texts.get(page, ""))
            if letter.isalpha() and not letter.isascii()
        ]
        is_common = [
            len(code) == 2
            and first <= code[0] <= last
            and (page in ("cp932", "cp950") or code[1] > 0xA0)
            for code in codes
        ]
        if codes and sum(is_common) >= (1 if page == "cp949" else 0.85) * len(codes):
            return page
    from charset_normalizer import from_bytes

    guess = from_bytes(content, cp_isolation=list(texts)).best() if texts else None
    return guess.encoding if guess else None


def _refuse_damaged_utf8(content: bytes, position: int) -> None:
    """Read in a code page, its sound accents would turn into other letters."""
    lenient = content.decode("utf-8", "replace")
    broken = lenient.count("\ufffd")
    if len(lenient) - len(lenient.encode("ascii", "ignore")) >= 3 * broken:
        line = content.count(b"\n", 0, position) + 1
        raise UnreadableFileError(
            Code.ENCODING_MIXED,
            f"Line {line} is not in UTF-8, as the rest of the file is. Retype its accented "
            "letters, and save it as CSV UTF-8.",
        )
