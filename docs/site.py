"""MkDocs hooks. The README is the home page, and a linked file outside docs/ becomes a page."""

import posixpath
import re
from pathlib import Path
from typing import Any

from mkdocs.structure.files import File, Files, InclusionLevel

ROOT = Path(__file__).resolve().parent.parent
_LINK = re.compile(r"(?<=\]\()(?!\w+:|#)[^)#\s]+")
_HOME = "README.md"


def on_files(files: Files, config: Any) -> Files:
    pages = {f"docs/{it.src_uri}": it for it in files.documentation_pages()}
    waiting, linked = [*pages, _HOME], {_HOME}
    while waiting:
        path = waiting.pop()
        text = (ROOT / path).read_text(encoding="utf-8")
        if path.endswith(".md"):
            outside = {it for it in _targets(path, text) if _is_outside(it)} - linked
            waiting, linked = [*waiting, *outside], linked | outside
            text = _relinked(path, text)
        else:
            text = f"# {path}\n\n````{Path(path).suffix[1:]}\n{text}\n````\n"
        if path in pages:
            pages[path].content_string = text
        else:
            shown = InclusionLevel.INCLUDED if path == _HOME else InclusionLevel.NOT_IN_NAV
            files.append(File.generated(config, _page(path), content=text, inclusion=shown))
    order = [it for it in _targets(_HOME, (ROOT / _HOME).read_text("utf-8")) if it in pages]
    names = [_page(it) for it in dict.fromkeys([*order, *pages])]
    tutorials = [it for it in names if it.startswith("tutorials/")]
    manual = [it for it in names if it not in tutorials]
    config.nav = [_page(_HOME), {"Tutorials": tutorials}, {"Manual": manual}]
    return files


def _resolved(path: str, link: str) -> str:
    return posixpath.normpath(posixpath.join(posixpath.dirname(path), link))


def _targets(path: str, text: str) -> list[str]:
    return [_resolved(path, link) for link in _LINK.findall(text)]


def _is_outside(path: str) -> bool:
    return not path.startswith(("docs/", "../")) and (ROOT / path).is_file()


def _page(path: str) -> str:
    """Where a file of the repository is in the site."""
    if path.startswith("docs/"):
        return path.removeprefix("docs/")
    return "index.md" if path == _HOME else f"source/{path.removesuffix('.md')}.md"


def _relinked(path: str, text: str) -> str:
    def relink(link: re.Match[str]) -> str:
        folder = posixpath.dirname(_page(path)) or "."
        return posixpath.relpath(_page(_resolved(path, link[0])), folder)

    return _LINK.sub(relink, text)
