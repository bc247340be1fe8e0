"""What every page has: the tabs, the wearer, the robot's state, and Enable, Stop and Record."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from emg_msgs.srv import Record
from nicegui import app, ui

from emg_dashboard.in_use import profile_problem, profile_words
from emg_dashboard.link import SIGNAL_IS_BACK, Link
from emg_dashboard.pace import Pace
from emg_dashboard.view import VIEWS, Page, build_safely, button, note, notify
from emg_dashboard.wearing import choose
from emg_dashboard.widgets.colours import BAD, BLUE, GOOD, INK
from emg_runtime.errors import UserError
from emg_runtime.labels import Labels

_HERE = Path(__file__).parent
# A request of its own, so that Stop works while the page's socket is busy, or not yet up.
_STOP = """async () => {
  const lost = [false, "Not stopped: the dashboard cannot be reached. Stop the robot another way."];
  const request = fetch("/stop", {method: "POST", signal: AbortSignal.timeout(15000)});
  const [stopped, message] = await request.then((it) => it.json()).catch(() => lost);
  const type = stopped ? "positive" : "negative";
  Quasar.Notify.create({message, type, timeout: stopped ? 2500 : 9000});
}"""
# The second click of a double click would undo the first.
_SINGLE_CLICK = "(event) => event.detail < 2 && emit()"


def add_pages(rig: Link) -> None:
    @app.post("/stop")
    async def stop() -> Any:
        return list(await rig.call("stop"))

    for view in VIEWS:
        if isinstance(view, Page):
            ui.page(view.path, title=f"{view.title} · myoros", response_timeout=30)(
                _page(rig, view)
            )


def _page(rig: Link, page: Page) -> Callable[[], None]:
    def build() -> None:
        def layout() -> Any:
            return rig.ready and [view.suits(rig) for view in VIEWS]

        def reload_if_changed() -> None:
            if layout() != built_for:
                check.deactivate()
                ui.navigate.reload()

        Pace()
        built_for, check = layout(), ui.timer(0.5, reload_if_changed)
        ui.add_css((_HERE / "style.css").read_text(encoding="utf-8"))
        ui.colors(primary=BLUE, positive=GOOD, negative=BAD, dark=INK)
        _header(rig, page)
        if not rig.ready:
            note("The rig is starting…")
        elif page.suits(rig):
            build_safely(page, rig)
        else:
            note(f"This rig has no {page.title} page.")

    return build


def _header(rig: Link, current: Page) -> None:
    with ui.header().classes("top"):
        with ui.element("div").classes("brand"):
            ui.html((_HERE / "icon.svg").read_text(encoding="utf-8"), sanitize=False)
            ui.label("myoros")
            ui.label(rig.name).classes("rig")
        with ui.element("nav"):
            for view in VIEWS:
                if isinstance(view, Page) and view.suits(rig):
                    link = ui.link(view.title, view.path)
                    link.props("aria-current=page" if view is current else "")
        _switches(rig)
        with ui.element("div").classes("second"):
            _wearer(rig)
            _status(rig)


def _wearer(rig: Link) -> None:
    def fill_menu() -> None:
        with menu.clear():
            known = [*(rig.design.wearers if rig.design else []), *rig.library.wearers()]
            for name in dict.fromkeys(known):
                ui.menu_item(name, partial(choose, rig, Labels(name)))
            ui.menu_item("New wearer, visit or condition…", lambda: ui.navigate.to("/wearers"))

    def refresh() -> None:
        labels = rig.labels._replace(wearer=rig.labels.wearer or "No wearer")
        profile = f" · {profile_words(rig)}" if rig.has("emg/profile") else ""
        who.set_text(f"{labels}{profile}")

    with ui.button(icon="person").props("flat dense no-caps icon-right=arrow_drop_down") as who:
        menu = ui.menu().on("before-show", fill_menu)
    who.classes("who-button")
    fill_menu()
    refresh()
    ui.timer(0.5, refresh)


def _status(rig: Link) -> None:
    with ui.element("div").classes("status"):
        origin = ui.label().classes("chip origin")
        with ui.element("div").classes("chip").props("role=status") as chip:
            icon, text = ui.icon(""), ui.label()

    def refresh() -> None:
        state, block = rig.latest("rig/state"), rig.latest("emg/raw")
        source = (block.origin or "live") if rig.has_signal else "no"
        origin.set_text(f"{source} signal".capitalize())
        silent = "silent" * (not rig.has_signal)  # The style sheet then greys what has frozen.
        origin.classes(replace=f"chip origin {silent}")
        if not (state and state.ready):
            kind, symbol, words = "", "hourglass_empty", "Starting"
        elif rig.signal_is_back:
            kind, symbol, words = "warn", "pause_circle", SIGNAL_IS_BACK
        elif state.hold:
            kind = "bad" if state.latched else "warn"
            symbol, words = "pause_circle", f"Holding: {state.hold}"
        else:
            kind, symbol, words = "good", "play_circle", "Running"
        if words != text.text or kind not in chip.classes:
            chip.classes(replace=f"chip {kind}")
            icon.set_name(symbol)
            text.set_text(words)

    refresh()
    ui.timer(0.2, refresh)


def _switches(rig: Link) -> None:
    async def enable() -> None:
        notify(*await rig.call("enable"))

    async def start() -> None:
        problem = profile_problem(rig) if rig.task_topic else ""
        if problem:
            notify(False, f"Not started. {problem} Choose the wearer, or calibrate.")
        else:
            notify(*await rig.call("start"))

    async def toggle_recording() -> None:
        name = f"{rig.name} {rig.labels._replace(wearer='')}"
        try:
            path = "" if rig.recording else str(rig.library.new_bag(name))
        except UserError as error:
            notify(False, str(error))
        else:
            notify(*await rig.call("record", Record, path=path))

    def show_recording(_: Any = None) -> None:
        record.set_text("End recording" if rig.recording else "Record")
        record.set_icon("stop" if rig.recording else "fiber_manual_record")
        record.set_background_color("negative" if rig.recording else "dark")

    with ui.element("div").classes("switches"):
        record = ui.button().props("outline no-caps").classes("record")
        record.on("click", toggle_recording, js_handler=_SINGLE_CLICK)
        button("Enable", enable, "play_arrow").props("color=positive")
        moves_by_itself = rig.has("arm/command") and any(map(rig.has, ("task", "pick_sequence")))
        if moves_by_itself or rig.task_waits:
            button("Start", start, "skip_next").tooltip("Begin the task, or the arm's next move.")
        with ui.button("Stop", icon="front_hand", color="negative") as stop:
            ui.label("Esc").classes("key").props("aria-hidden=true")
        stop.props("unelevated no-caps aria-keyshortcuts=Escape").classes("stop")
        stop.on("click", js_handler=_STOP)
    # Captured at the window, so that no field or dialog can swallow the key.
    ui.add_body_html(
        "<script>addEventListener('keydown', e => e.key == 'Escape' && !e.repeat && "
        "document.querySelector('.stop').click(), true)</script>"
    )
    show_recording()
    rig.watch("rig/recording", show_recording, rate=5)
