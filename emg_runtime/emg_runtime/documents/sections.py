"""A part of a report, as an analysis hands it to whatever draws the page."""

from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True)
class Section:
    """Every string is plain text, never markup."""

    title: str
    paragraphs: list[str] = field(default_factory=list)
    tables: list[list[list[str]]] = field(default_factory=list)  # Rows; the first is the header.
    figures: list[tuple[str, Any]] = field(default_factory=list)  # Caption and matplotlib Figure.
