"""Finding the parts of an xlsx archive, so that calamine loads the very ones that were measured."""

import io
import posixpath
from xml.etree import ElementTree
from zipfile import ZipFile

BOOK = "xl/workbook.xml"
_LINKS = "xl/_rels/workbook.xml.rels"
_ROOT_LINKS = "_rels/.rels"


class Parts:
    """An archive's parts by path. As for calamine, neither capitals nor the kind of slash matter."""

    def __init__(self, archive: ZipFile) -> None:
        self.archive = archive
        self._names = {_folded(name): name for name in archive.namelist()}

    def __contains__(self, path: str) -> bool:
        return _folded(path) in self._names

    def read(self, path: str) -> bytes:
        return self.archive.read(self._names[_folded(path)])

    def main(self) -> str | None:
        """Where the workbook's own part is, if the archive is an xlsx file."""
        for link in self._links(_ROOT_LINKS):
            path = _path("", link)
            is_main = _kind(link) == "officeDocument" and path.lower().endswith(".xml") and path in self
            if is_main and ElementTree.fromstring(self.read(path)).tag.endswith("workbook"):
                return path
        return BOOK if BOOK in self else None

    def sheet_paths(self) -> list[tuple[str, str]]:
        """Each sheet's name and path, in an archive that `is_usual`."""
        links = _sheet_links(self.read(BOOK), self._links(_LINKS))
        return [(name, _path("xl", link)) for name, link in links]

    def is_usual(self, main: str) -> bool:
        """Whether each part has one name, and is linked by exactly that name, as Excel does it."""
        names = self.archive.namelist()
        if main != BOOK or len(names) > len(self._names) or not {BOOK, _LINKS} <= set(names):
            return False
        if any("\\" in entry.orig_filename for entry in self.archive.infolist()):
            return False
        for _, link in _sheet_links(self.read(BOOK), self._links(_LINKS)):
            path = _path("xl", link)
            if path not in names or link.get("Target") not in (f"/{path}", path.removeprefix("xl/")):
                return False
            if not path.startswith(f"xl/{_kind(link)}s/"):  # calamine can go by the folder
                return False
        return "xl/styles.xml" in names or "xl/styles.xml" not in self

    def repacked(self, main: str) -> bytes:
        """The archive with its parts under the usual names."""
        folder, name = posixpath.split(main)
        links = self._links(posixpath.join(folder, "_rels", f"{name}.rels"))
        sheets = {link for _, link in _sheet_links(self.read(main), links)}
        paths = {BOOK: main}  # the old path, by the new
        paths |= {path: path for path in ("xl/styles.xml", "xl/sharedStrings.xml") if path in self}
        renamed: dict[str, str] = {}  # so that a part with many links is not copied for each
        for link in list(links):
            path, kind = _path(folder, link), _kind(link)
            if path not in self:
                path = _path("", link)  # some programs link from the top of the archive
            if path not in self or not (link in sheets or kind in ("styles", "sharedStrings")):
                links.remove(link)
                continue
            target = f"{kind}s/sheet{len(renamed)}.xml" if link in sheets else f"{kind}.xml"
            link.set("Target", renamed.setdefault(_folded(path), target))
            paths[f"xl/{link.get('Target')}"] = path
        with ZipFile(out := io.BytesIO(), "w") as usual:
            for new, old in paths.items():
                usual.writestr(new, self.read(old))
            usual.writestr(_LINKS, ElementTree.tostring(links))
            kind = "http://schemas.openxmlformats.org/officeDocument/2006/relationships/officeDocument"
            root_link = f'<Relationship Id="book" Type="{kind}" Target="{BOOK}"/>'
            usual.writestr(_ROOT_LINKS, f"<Relationships>{root_link}</Relationships>")
        return out.getvalue()

    def _links(self, path: str) -> ElementTree.Element:
        return ElementTree.fromstring(self.read(path) if path in self else b"<Relationships/>")


def _sheet_links(book: bytes, links: ElementTree.Element) -> list[tuple[str, ElementTree.Element]]:
    """Each sheet's name, with the link to its part."""
    by_id = {link.get("Id"): link for link in links}
    return [
        (sheet.get("name", ""), by_id[value])
        for sheet in ElementTree.fromstring(book).iterfind(".//{*}sheet")
        for key, value in sheet.attrib.items()
        if key.rpartition("}")[2] == "id" and value in by_id
    ]


def _folded(name: str) -> str:
    return name.replace("\\", "/").lower()


def _kind(link: ElementTree.Element) -> str:
    return link.get("Type", "").rpartition("/")[2]


def _path(folder: str, link: ElementTree.Element) -> str:
    target = link.get("Target", "").replace("\\", "/")
    return posixpath.normpath(posixpath.join("/", folder, target)).lstrip("/")
