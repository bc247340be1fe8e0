"""Real Chromium, pointed at a rig's dashboard."""

import re
import warnings
from contextlib import contextmanager

from playwright.sync_api import expect, sync_playwright

from harness import MYOROS, need_program, wait_for

PATIENCE_MS = 90_000
expect.set_options(timeout=PATIENCE_MS)


def start_rig(bench, *arguments, port=0):
    """`myoros run` with its dashboard, and the address that it prints."""
    folder = f"folder={bench.folder / 'library'}"
    rig = bench.start_program(MYOROS, "run", *arguments, "--port", port, "--set", folder)
    found = wait_for(lambda: re.search(r"Dashboard: (http\S+)", rig.output), "the address")
    return rig, found[1]


@contextmanager
def browse(address):
    """A page that must log no error, and fetch nothing from any other address."""
    program, faults = need_program("chromium", "chromium"), []

    def note_request(request):
        if not request.url.startswith((address, "data:", "blob:")):
            faults.append(request.url)

    flags = ["--disable-background-networking", "--enable-unsafe-swiftshader"]
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program, args=flags)
        context = browser.new_context(base_url=address, viewport={"width": 1200, "height": 720})
        context.set_default_timeout(PATIENCE_MS)
        context.on("console", lambda it: it.type == "error" and faults.append(it.text))
        context.on("weberror", lambda it: faults.append(str(it.error)))
        context.on("request", note_request)
        page = context.new_page()
        # Shown if the test has failed: a page reloads, or its socket closes, with no error.
        page.on("framenavigated", lambda it: print("Page:", it.url))
        page.on("websocket", lambda it: it.on("close", lambda _: print("Page: socket closed")))
        page.on("console", lambda it: print("Page:", it.text))
        yield page
        browser.close()
    assert not faults


def visit(page, path):
    page.goto(path)
    connected(page)


def connected(page):
    """A click is lost if it comes before the page's socket is up."""
    page.wait_for_function("window.did_handshake && document.querySelector('.panel')")


def press(page, name):
    page.get_by_role("button", name=name).first.click()


def make(page, gesture):
    """Steer the simulated wearer. As a person would, press again if the button does not light."""
    button = page.locator(".wearer").get_by_role("button", name=gesture)

    def lights_up():
        button.click()
        try:
            expect(button).to_have_attribute("aria-pressed", "true", timeout=10_000)
        except AssertionError:
            warnings.warn(f"The page did not answer a press of {gesture}.", stacklevel=1)
            return False
        return True

    wait_for(lights_up, f"the button {gesture} to light up", timeout=PATIENCE_MS / 1000)


def see(page, text):
    expect(page.get_by_text(text).first).to_be_visible()


def follow_cues(page, *goals):
    """Until the page shows one of these. As a person would, resume if a stall pauses the cues."""
    shown = "texts => texts.find(it => document.body.innerText.includes(it))"
    while True:
        found = page.wait_for_function(shown, arg=[*goals, "Paused"], polling=100).json_value()
        if found in goals:
            return found
        resume(page)


def resume(page):
    press(page, "Resume")
    expect(page.get_by_text("Paused")).to_be_hidden()


def enable_and_go_live(page):
    """As a person would, press again if the new profile has no decision yet."""
    refusal, live = page.get_by_text("Not enabled"), page.locator("nav [aria-current][href='/']")
    while True:
        press(page, "Enable the robot")
        expect(refusal.or_(live)).to_be_visible()
        if not refusal.is_visible():
            return connected(page)
        assert re.search("the window is filling|the signal is stale", refusal.inner_text())
        expect(refusal).to_be_hidden()


def fall_behind(page):
    """The server hears no more answers, as from a browser that is too busy to give them."""
    page.evaluate("""() => {
      const emit = socket.emit.bind(socket);
      socket.emit = (kind, ...rest) => kind == "javascript_response" || emit(kind, ...rest);
    }""")
