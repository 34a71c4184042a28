"""Code that is compiled into a package, and that its own licence file does not mention.

Check these lists when Qt, DuckDB or osmium moves to a new version. They follow the `sbom` folder
of Qt, `third_party` in DuckDB and `contrib` in osmium. Some parts are built on only one system.
"""

import json
import re
from importlib import metadata
from typing import NamedTuple


class Part(NamedTuple):
    name: str
    licence: str  # an SPDX expression
    owners: str


_QT = """
Adobe Glyph List for New Fonts | BSD-3-Clause | Adobe Systems
Apache Tika's MIME types | Apache-2.0 | The Apache Software Foundation
BLAKE2 | CC0-1.0 | Samuel Neves
D-Bus headers | AFL-2.1 | CodeFactory AB; Red Hat, Inc.
D3D12 and Vulkan Memory Allocators | MIT | Advanced Micro Devices, Inc.
double-conversion | BSD-3-Clause | the V8 project authors
Easing equations | BSD-3-Clause | Robert Penner
Emoji segmenter | Apache-2.0 | Google LLC
expected | CC0-1.0 | Sy Brand
forkfd | MIT | Intel Corporation; KDAB
FreeType | FTL | The FreeType Project (www.freetype.org)
FreeType's BDF and PCF readers | MIT AND MIT-open-group | Francesco Zappa Nardelli and others
HarfBuzz | MIT | Google, Inc.; Behdad Esfahbod; Mozilla Foundation; Red Hat, Inc. and others
ICU, and Unicode's character and locale data | ICU AND Unicode-3.0 | IBM; Unicode, Inc.
libjpeg-turbo | IJG AND BSD-3-Clause | the Independent JPEG Group; D. R. Commander and others
libpng | Libpng | the PNG Reference Library Authors
MD4C | MIT | Martin Mitáš
MiniEngine's mipmap generator | MIT | Microsoft
OpenGL and Vulkan headers | MIT | The Khronos Group Inc.
PCRE2, with its compiler | BSD-3-Clause AND BSD-2-Clause | University of Cambridge; Zoltan Herczeg
Pixman | MIT | Nokia Corporation
SHA-2 of RFC 6234 | BSD-3-Clause | IETF Trust
SHA-3 | CC0-1.0 AND BSD-2-Clause | the Keccak team; Brian Gladman
SipHash | CC0-1.0 | Jean-Philippe Aumasson; Daniel J. Bernstein
Smooth scaling | BSD-2-Clause AND Imlib2 | Daniel M. Duley; Carsten Haitzler; Willem Monsuwe
sRGB colour profile | LicenseRef-ICC | International Color Consortium
TinyCBOR | MIT | Intel Corporation
Wayland's protocols | MIT AND HPND | Kristian Høgsberg; Intel Corporation; Red Hat, Inc. and others
WebGradients | MIT | itmeo
Wintab | LicenseRef-Wintab | LCS/Telegraphics
X server's regions | X11 AND HPND | X Consortium; Digital Equipment Corporation
XCB's input extension | MIT | Bart Massey; Jamey Sharp; Josh Triplett and others
XSVG | HPND-sell-variant | USC/Information Sciences Institute
zlib | Zlib | Jean-loup Gailly; Mark Adler
"""
_DUCKDB = """
Apache Parquet's format, and Apache Thrift | Apache-2.0 | The Apache Software Foundation
Brotli | MIT | the Brotli Authors
concurrentqueue | BSD-2-Clause | Cameron Desrochers
cpp-httplib | MIT | yhirose
fast_float | MIT | the fast_float authors
FastPFor | Apache-2.0 | Daniel Lemire
fmt | MIT | Victor Zverovich
FSST | MIT | CWI; TU Munich; FSU Jena
HyperLogLog | MIT | Art.sy, Inc.
ICU | ICU AND Unicode-3.0 | IBM; Unicode, Inc.
jaro_winkler | MIT | Max Bachmann
jemalloc | BSD-2-Clause | Jason Evans; Mozilla Foundation; Facebook, Inc.
LZ4 | BSD-2-Clause | Yann Collet
Mbed TLS | Apache-2.0 | the Mbed TLS Contributors
miniz | MIT | RAD Game Tools; Valve Software; Rich Geldreich; Tenacious Software LLC
nanobind | BSD-3-Clause | Wenzel Jakob
PCG | MIT | Melissa O'Neill and the PCG Project contributors
pdqsort | Zlib | Orson Peters
RE2 | BSD-3-Clause | the RE2 Authors
ska_sort | BSL-1.0 | Malte Skarupke
SkipList | MIT | Paul Ross
Snappy | BSD-3-Clause | Google Inc.
t-digest | Apache-2.0 | its contributors
utf8proc | MIT | Steven G. Johnson; Jiahao Chen; Tony Kelman; Jonas Fonseca and others
vergesort | MIT | Morwenn
yyjson | MIT | YaoYuan
Zstandard | BSD-3-Clause | Facebook, Inc.
"""
_OSMIUM = """
bzip2 | bzip2-1.0.6 | Julian Seward
Expat | MIT | Thai Open Source Software Center Ltd; Clark Cooper; the Expat maintainers
libosmium | BSL-1.0 | Jochen Topf and others
LZ4 | BSD-2-Clause | Yann Collet
protozero | BSD-2-Clause | Mapbox
pybind11 | BSD-3-Clause | Wenzel Jakob
zlib | Zlib | Jean-loup Gailly; Mark Adler
"""


def _listed(lines):
    return [Part(*line.split(" | ")) for line in lines.strip().splitlines()]


def _crates(name):
    """A wheel that is built from Rust has a list of its own."""
    (bill,) = (file for file in metadata.files(name) if file.name.endswith("cyclonedx.json"))
    for crate in json.loads(bill.read_text(encoding="utf-8"))["components"]:
        licence = " AND ".join(each["expression"] for each in crate["licenses"])
        authors = re.sub(r" ?<.*?>", "", crate.get("author", "its contributors"))
        yield Part(crate["name"], " ".join(licence.split()), authors)


def compiled_in():
    """By the package that carries them."""
    return {
        "Qt": _listed(_QT),
        "DuckDB": _listed(_DUCKDB),
        "osmium": _listed(_OSMIUM),
        "python-calamine": list(_crates("python-calamine")),
    }


def standard_terms(parts):
    """Each licence that they name, with its text or else its address."""
    names = {word for part in parts for word in re.findall(r"[\w.-]+", part.licence)}
    texts = metadata.distribution("spdx").locate_file("spdx/data")
    for name in sorted(names - {"AND", "OR", "WITH"}):
        path = texts / f"{name}.txt"
        if path.is_file():
            yield name, path.read_text(encoding="utf-8")
        elif name.startswith("LicenseRef-"):  # SPDX does not list it, and only Qt has such parts
            yield name, f"For {name}, see https://doc.qt.io/qt-6/licenses-used-in-qt.html"
        else:
            yield name, f"See https://spdx.org/licenses/{name}.html"
