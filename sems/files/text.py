"""CSV and TSV, in whatever encoding and with whatever separator they were saved."""

import codecs
import csv
import io
import re
from collections import Counter
from contextlib import suppress
from itertools import islice

from sems.files.cells import MAX_CELLS, MAX_COLUMNS, MAX_ROWS, Sheet, tidy, too_large
from sems.files.headings import is_heading
from sems.files.models import Reading, refused

SEPARATORS = "\t;|,"  # On a tie the rarer one wins: commas also come in names and numbers.
# UTF-32 comes first, because its little-endian mark begins with that of UTF-16.
MARKS = {
    "utf-32": (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE),
    "utf-16": (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE),
    "utf-8-sig": (codecs.BOM_UTF8,),
}
CODE_PAGES = ("windows-1252", "mac-roman", "cp850")  # What Excel's three sorts of CSV are in the Americas.
_LIKELY = re.compile(
    "[áéíóúñüçèêâôäöãàëïõåøß°½¼¾®™©€£²³µ\xa0\xd7\u2013\u2014\u201c\u201d\u2026\u2022]"
    "|(?<![a-z])[ÁÉÍÓÚÑÜÇÖÄ]|\u2019(?![a-z]{3})|(?<![A-Za-z])\u2018"
)
_NOT_A_LIST = "it is not a CSV, TSV, XLSX, XLS or ODS file"


def _marked(data: bytes) -> str | None:
    if name := next((name for name, marks in MARKS.items() if data.startswith(marks)), None):
        return name
    head = data[:2000]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4 > min(even, odd):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _code_page(data: bytes) -> str:
    """The one in which the most of what is not ASCII is something that people here type."""
    strange = len(re.findall(b"[\x80-\xff]", data))
    likely = {name: len(_LIKELY.findall(data.decode(name, "replace"))) for name in CODE_PAGES}
    best = max(likely, key=lambda name: (likely[name], name == "mac-roman" and b"\n" not in data))
    if likely[best] < strange * 0.8 and re.search(b"[\x80-\xff]{4}", data):  # Whole words: another alphabet.
        from charset_normalizer import from_bytes

        if found := from_bytes(data).best():
            return found.encoding
    return best


def decode(data: bytes, encoding: str | None, reading: Reading) -> str:
    if not (encoding := _marked(data) or encoding):
        with suppress(UnicodeDecodeError):
            return data.decode()
        if b"\0" in data.rstrip(b"\0"):
            raise refused("unknown_format", _NOT_A_LIST)
        encoding = _code_page(data)
        reading.note("encoding", "file", f"It was read as {encoding}. If accents look wrong, give its encoding.")
    try:
        return data.decode(encoding).encode().decode()  # Some codecs let through halves of characters.
    except UnicodeDecodeError as error:
        line = len(re.findall(r"\r\n?|\n", data[: error.start].decode(encoding, "ignore"))) + 1
        raise refused("encoding", f"it is not {encoding} text. Save it as UTF-8", f"row {line}") from None
    except (LookupError, ValueError):
        raise refused("encoding", "it is not one that can be read. Try windows-1252", "encoding") from None


def _fit(text: str, separator: str) -> tuple[int, int]:
    """How many headings it sets apart, and how many rows it cuts alike."""
    rows: list[list[str]] = []
    with suppress(csv.Error):
        rows.extend(islice(csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True), 200))
    cut = [row[:MAX_COLUMNS] for row in rows if len(row) > 1]
    headings = max((sum(map(is_heading, row)) for row in cut), default=0)
    return headings if headings > 1 else 0, max(Counter(map(len, cut)).values(), default=0)


def _rows(text: str, separator: str) -> list[list[str]]:
    lines = io.StringIO(text, newline="").readlines()
    # A line of its own at the end, which only a quotation mark that is left open can swallow.
    reader = csv.reader([*lines, "\n"], delimiter=separator, skipinitialspace=True)
    rows: list[list[str]] = []
    start = cells = 0
    try:
        for row in reader:
            if reader.line_num - start > 1:  # Within one line a stray mark is harmless, as in: "Big" pump.
                whole = re.sub(r'" +(?=[\t;|,\r\n]|$)', '"', "".join(lines[start : reader.line_num]))
                list(
                    csv.reader(io.StringIO(whole, newline=""), delimiter=separator, skipinitialspace=True, strict=True)
                )
            start, cells = reader.line_num, cells + len(row)
            if (len(rows) >= MAX_ROWS and any(row)) or any(row[MAX_COLUMNS:]) or cells > MAX_CELLS:
                raise too_large()
            if len(rows) < MAX_ROWS:
                rows.append([tidy(cell) for cell in row[:MAX_COLUMNS]])
    except csv.Error:
        message = "a quotation mark opens a cell and is not closed, or the cell is far too long"
        raise refused("open_quote", message, f"row {len(rows) + 1}") from None
    return rows


def read_text(data: bytes, encoding: str | None, reading: Reading) -> Sheet:
    text = decode(data, encoding, reading).lstrip("\ufeff").rstrip("\x1a\0")
    if "\0" in text or re.match(r"\s*(%PDF|\{\\rtf|\{\s*\"|\[\s*\{)", text):
        raise refused("unknown_format", _NOT_A_LIST)
    if re.match(r"\s*<[?!a-zA-Z]", text):
        raise refused("unknown_format", "it is a web page or XML. Open it in a spreadsheet, and save it as XLSX or CSV")
    if said := re.match(r'"?sep=([^\r\n"])"?[\t;,]*(\r\n?|\n)', text, re.IGNORECASE):
        separator, text = said[1], "\n" + text[said.end() :]
    else:
        fits = {separator: _fit(text[:200_000], separator) for separator in SEPARATORS}
        separator = max(fits, key=lambda each: fits[each]) if any(map(any, fits.values())) else ","
    reading.format = "tsv" if separator == "\t" else "csv"
    return Sheet("", _rows(text, separator), separator)
