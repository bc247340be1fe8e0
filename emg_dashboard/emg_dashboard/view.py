"""Cards and pages. Each module in views/ lists its own in VIEWS, and is found by name."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from nicegui import ui

from emg_dashboard.background import in_background
from emg_dashboard.feed import Feed
from emg_runtime.errors import explain


@dataclass(frozen=True)
class View:
    title: str
    build: Callable[[Any], Any]  # Makes the elements, given the Feed. Opening must move nothing.
    needs: Sequence[str] = ()  # Topics and nodes. A rig that lacks one does not show the view.
    publishes: Sequence[str] = ()
    order: int = 50
    unless: Sequence[str] = ()  # Nor does a rig that has one of these.

    def suits(self, rig: Feed) -> bool:
        return all(map(rig.has, self.needs)) and not any(map(rig.has, self.unless))


@dataclass(frozen=True)
class Card(View):
    """A part of the Live page, and of a replay unless it publishes."""

    width: int = 1  # Of three columns.
    height: int = 1  # In rows.


@dataclass(frozen=True)
class Page(View):
    """A tab of its own. `build` is given the live Link."""

    @property
    def path(self) -> str:
        return "/" if self.order == 0 else "/" + self.title.lower().replace(" ", "-")


VIEWS: list[View] = []


def panel(title: str = "") -> ui.element:
    """A white box with a heading, to be filled in a `with` block."""
    with ui.element("section").classes("panel") as box:
        if title:
            heading(title)
    return box


def heading(text: str) -> ui.label:
    return ui.label(text).classes("heading").props("role=heading aria-level=2")


def note(text: str = "") -> ui.label:
    return ui.label(text).classes("note")


def notify(success: bool, message: str) -> None:
    icon = "check_circle" if success else "error"
    kind: Any = "positive" if success else "negative"
    ui.notify(message, type=kind, icon=icon, multi_line=True, timeout=2500 if success else 9000)


def build_safely(view: View, rig: Feed) -> None:
    try:
        view.build(rig)
    except Exception as error:
        banner(explain(error), "bad")


def show_cards(rig: Feed) -> None:
    with ui.element("div").classes("cards" if rig.live else "cards replay"):
        for card in VIEWS:
            if isinstance(card, Card) and card.suits(rig) and (rig.live or not card.publishes):
                with panel(card.title).classes(f"wide-{card.width} tall-{card.height}"):
                    build_safely(card, rig)


def banner(text: str, kind: str = "") -> ui.element:
    """`kind` is good, warn, bad or empty. Each has its own icon, so colour is never needed."""
    icon = {"good": "check_circle", "warn": "warning", "bad": "error"}.get(kind, "info")
    with ui.element("div").classes(f"banner {kind}").props("role=status") as box:
        ui.icon(icon)
        ui.label(text).classes("grow")
    return box


def button(label: str, action: Callable[[], Any], icon: str = "", main: bool = False) -> ui.button:
    return ui.button(label, on_click=action, icon=icon or None).props(
        "unelevated" if main else "outline"
    )


def table(rows: list[list[str]]) -> None:
    """The first row is the header."""
    with ui.element("div").classes("table"), ui.element("table"):
        for number, row in enumerate(rows):
            with ui.element("tr"):
                for cell in row:
                    with ui.element("td" if number else "th"):
                        ui.label(cell)


def later(read: Callable[[], Any], build: Callable[[Any], Any]) -> None:
    """A part of the page that is built from what `read` gives, which may take a while."""

    async def fill() -> None:
        try:
            show = partial(build, await in_background(read))
        except Exception as error:
            show = partial(banner, explain(error), "bad")
        if not box.is_deleted:
            with box.clear():
                show()

    with ui.element("div").classes("stack") as box:
        note("Reading…")
    ui.timer(0, fill, once=True)


def follow(state: Callable[[], Any], build: Callable[[], Any], period: float = 0.1) -> ui.element:
    """A part of the page that is built anew whenever `state` gives another value."""
    box, shown = ui.element("div").classes("stack follows"), [state()]

    def refresh() -> None:
        if (now := state()) != shown[0]:
            shown[0] = now
            with box.clear():
                build()

    with box:
        build()
    ui.timer(period, refresh)
    return box
