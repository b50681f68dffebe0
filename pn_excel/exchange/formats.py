"""What sending a file back needs to know of each program."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from datetime import date
from typing import Generic, TypeVar
from xml.etree.ElementTree import Element

from pn_excel.exchange.imported import Imported, Remarks
from pn_excel.exchange.msproject import merge as project_merge
from pn_excel.exchange.msproject.read import read_mspdi
from pn_excel.exchange.msproject.write import mspdi_bytes, project_element
from pn_excel.exchange.origin import Keys, Program
from pn_excel.exchange.outgoing import Outgoing
from pn_excel.exchange.p6.merge import tables as p6_merge
from pn_excel.exchange.p6.pmxml.read import read_pmxml
from pn_excel.exchange.p6.read import read_xer
from pn_excel.exchange.p6.write import tables_of
from pn_excel.exchange.p6.xer import Records, Tables, header_for, write_tables
from pn_excel.exchange.xml_text import parsed

Content = TypeVar("Content", Records, Element)


@dataclass(frozen=True)
class Format(Generic[Content]):
    written: Callable[[Outgoing, Keys], Content]
    parsed: Callable[[str], Content]
    text: Callable[[Content], str]
    keys_in: Callable[[Content], Iterable[str]]
    merged: Callable[[Content, Content, Content, bool], Content]


def _p6_keys(tables: Records) -> Iterator[str]:
    for record in (each for records in tables.values() for each in records):
        yield from (text for field, text in record.items() if field.endswith("_id"))


P6 = Format[Records](
    written=tables_of,
    parsed=lambda text: Tables(text, "").everything(),
    text=lambda tables: write_tables(tables, header_for(date.today())),
    keys_in=_p6_keys,
    merged=p6_merge.merged,
)
PROJECT = Format[Element](
    written=project_element,
    parsed=lambda text: parsed(text, ""),
    text=lambda root: mspdi_bytes(root).decode(),
    keys_in=lambda root: (each.text or "" for each in root.iter("UID")),
    merged=project_merge.merged,
)


def read_again(program: Program, text: str, project: str, language: str) -> Imported:
    if program == "msproject":
        return read_mspdi(text, "", Remarks(), language)
    read = read_pmxml if text.lstrip().startswith("<") else read_xer
    return read(text, "", project, Remarks(), language)
