"""XML from strangers: no entities, no DTD, no network, and errors that name their line."""

import re
import threading
from typing import TYPE_CHECKING

from rail_topology.errors import Fault, InputError, TooLargeError
from rail_topology.formats.text import decode, marked_encoding

if TYPE_CHECKING:
    from lxml.etree import XMLParser, _Element

MAX_XML_TAGS = 4_000_000  # a parsed tree takes some 150 bytes for each

_DECLARATION = re.compile(rb"\s*<\?xml\s[^>]*\?>")
_DECLARED_ENCODING = re.compile(rb"""encoding\s*=\s*["']([\w.-]+)""")
_DOCTYPE = re.compile(rb"(?:\s++|<\?.*?\?>|<!--.*?-->)*+<!DOCTYPE", re.DOTALL)
_ROOT = re.compile(rb"(?:\s++|<\?.*?\?>|<!--.*?-->)*+<(?:!DOCTYPE\s+)?(?:[\w.-]+:)?([\w.-]+)", re.DOTALL)
_parsers = threading.local()


def looks_like_xml(data: bytes) -> bool:
    return data[:4096].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n").startswith(b"<")


def root_name(utf8: bytes) -> str:
    """The local name of the root element, found without parsing; "" where there is none."""
    found = _ROOT.match(utf8)
    return found[1].decode() if found else ""


def as_utf8(data: bytes) -> bytes:
    """The document in UTF-8, whatever it was saved in. Editors often leave a declaration that lies."""
    if marked_encoding(data):
        return decode(data).encode()
    try:
        data.decode()
    except UnicodeDecodeError:
        return _decode_as_declared(data).encode()
    return data


def _decode_as_declared(data: bytes) -> str:
    declaration = _DECLARATION.match(data)
    declared = _DECLARED_ENCODING.search(declaration[0]) if declaration else None
    if declared and declared[1].lower().startswith((b"iso", b"windows", b"cp", b"latin")):
        try:
            return data.decode(declared[1].decode())
        except (LookupError, ValueError):
            pass
    return decode(data)


def parse_xml(data: bytes) -> "_Element":
    """The root element, without comments or blank text. Elements keep their `sourceline`."""
    return parse_utf8(as_utf8(data))


def parse_utf8(data: bytes) -> "_Element":
    """`parse_xml` for a document that has been through `as_utf8`."""
    from lxml import etree

    if doctype := _DOCTYPE.match(data):
        line = data.count(b"\n", 0, doctype.end()) + 1
        raise InputError([Fault("", "XML with a DOCTYPE or entities is not accepted", line)])
    if len(data) > MAX_XML_TAGS and data.count(b"<") + data.count(b"=") > MAX_XML_TAGS:
        raise TooLargeError.at("", f"the XML has more than {MAX_XML_TAGS:,} tags and attributes")
    if declaration := _DECLARATION.match(data):  # it may follow spaces, which the parser refuses
        data = b"\n" * declaration[0].count(b"\n") + data[declaration.end() :]
    try:
        return etree.fromstring(data, _parser())
    except etree.XMLSyntaxError as error:
        cause = re.sub(r", line \d+, column \d+$", "", error.msg or "")[:200].strip()
        cut = "Premature end" in cause or not data.rstrip().endswith(b">")
        detail = f"not well-formed XML: {cause}" + ("; the file seems cut short" if cut else "")
        raise InputError([Fault("", detail, error.lineno)]) from None


def local_name(element: "_Element") -> str:
    return element.tag.rpartition("}")[2]


def _parser() -> "XMLParser":
    """One for each thread, since a parser reads one document at a time."""
    from lxml import etree

    if not hasattr(_parsers, "parser"):
        _parsers.parser = etree.XMLParser(
            encoding="utf-8",
            resolve_entities=False,
            load_dtd=False,
            no_network=True,
            remove_blank_text=True,
            remove_comments=True,
            remove_pis=True,
            collect_ids=False,
        )
    return _parsers.parser
