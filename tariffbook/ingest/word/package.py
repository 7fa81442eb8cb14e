"""The XML parts of a .docx."""

import io
import posixpath
import zipfile
import zlib
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import iterparse

from tariffbook.ingest import limits
from tariffbook.model.errors import UnreadableFile

_DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    EOFError,
    ParseError,
    DefusedXmlException,
    RuntimeError,
    ValueError,
    LookupError,
    OSError,
)


class Package:
    """Names lose their namespaces, so that strict and transitional files read alike."""

    def __init__(self, file: str, data: bytes) -> None:
        self._file = file
        self._unpacked = 0
        self._parts: dict[str, Element] = {}
        try:
            self._archive = zipfile.ZipFile(io.BytesIO(data))
        except _DAMAGE as error:
            raise self._damaged() from error
        main = next(
            (target for kind, target in self._links("").values() if kind == "officeDocument"),
            "word/document.xml",
        )
        body = self._part(main).find("body")
        if body is None:
            raise UnreadableFile(
                f"{file} is an archive or spreadsheet, not a Word file. Unpack it, or save it as PDF."
            )
        self.body = body
        self._related = self._links(main)

    def linked(self, identifier: str) -> Element:
        """The part that the document refers to; an empty element if it is absent."""
        return self._part(self._related.get(identifier, ("", ""))[1])

    def of_kind(self, kind: str) -> Element:
        return self._part(
            next((target for own, target in self._related.values() if own == kind), f"word/{kind}.xml")
        )

    def _links(self, name: str) -> dict[str, tuple[str, str]]:
        folder, base = posixpath.split(name)
        return {
            link.get("Id", ""): (
                posixpath.basename(link.get("Type", "")),
                posixpath.normpath(posixpath.join(folder, link.get("Target", ""))).lstrip("/"),
            )
            for link in self._part(posixpath.join(folder, "_rels", f"{base}.rels"))
        }

    def _part(self, name: str) -> Element:
        if name not in self._parts:
            try:
                self._parts[name] = (
                    self._parse(name) if name in self._archive.NameToInfo else Element("absent")
                )
            except _DAMAGE as error:
                raise self._damaged() from error
        return self._parts[name]

    def _parse(self, name: str) -> Element:
        # zipfile stops at the size that the archive declares, so the declaration can be trusted.
        self._unpacked += self._archive.getinfo(name).file_size
        limits.enforce(self._file, self._unpacked, limits.UNPACKED_BYTES, "bytes when unpacked")
        depth, element = 0, Element("absent")
        with self._archive.open(name) as stream:
            for event, element in iterparse(stream, ("start", "end")):
                if event == "start":
                    depth += 1
                    limits.enforce(
                        self._file, depth, limits.XML_DEPTH, "levels of nested XML", "Save it as PDF"
                    )
                else:
                    depth -= 1
                    element.tag = element.tag.rpartition("}")[2]
                    element.attrib = {key.rpartition("}")[2]: value for key, value in element.attrib.items()}
        return element

    def _damaged(self) -> UnreadableFile:
        return UnreadableFile(
            f"{self._file} is a truncated or damaged Word file. Get it again, or save it as PDF."
        )
