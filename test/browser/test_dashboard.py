"""The dashboard in real Chromium, on real rigs."""

import re
import signal
import socket
import threading
import zipfile
from http.client import HTTPConnection
from urllib.parse import urlsplit

import numpy as np
import pytest
from playwright.sync_api import expect

from browser import (
    browse,
    enable_and_go_live,
    fall_behind,
    follow_cues,
    make,
    press,
    resume,
    see,
    start_rig,
    visit,
)
from electrode_faults import with_fault
from emg_driver.formats import read_recording
from emg_processing.learning.training import train
from emg_processing.profile import digest_of
from emg_runtime.ros.messages import block_message
from harness import MYOROS, myoros, wait_for

SHORT = """
format: myoros-protocol
version: 1
description: Short.
groups:
  - steps: [{gesture: neutral, seconds: 1.5}]
  - repeat: 2
    steps:
      - {gesture: pinch, seconds: 2}
      - {gesture: neutral, seconds: 1.5}
      - {gesture: fist, seconds: 2}
      - {gesture: neutral, seconds: 1.5}
      - {gesture: open, seconds: 2}
      - {gesture: neutral, seconds: 1.5}
"""
NAME = "../<img src=x onerror=alert(1)> Zoë"
HEARD = ("emg/gesture", "emg/profile", "grasp/state", "hand/command", "joint_states", "rig/state")


def enable(page, probe):
    """A loaded machine may have let the signal go stale, which latches."""
    while probe.heard["rig/state"][-1].latched:
        press(page, "Enable")
        probe.next("hand/command")


def open_hand(page, probe):
    make(page, "Relax")
    enable(page, probe)
    after(probe, "hand/command", 1.0)
    make(page, "Open")
    probe.next("grasp/state", lambda it: it.state == "selecting")


def after(probe, topic, seconds):
    """The message that comes this much sample time from now."""
    tick = probe.next(topic).tick
    return probe.next(topic, lambda it: it.tick.sample > tick.sample + seconds * tick.rate)


@pytest.mark.timeout(600)  # It takes minutes on two slow cores.
def test_calibrate_grasp_and_stop(bench):
    (protocol := bench.folder / "short.yaml").write_text(SHORT)
    settings = ("--set", f"dashboard.calibration={protocol}")
    rig, address = start_rig(bench, "ubhand", "--speed", 2, *settings)
    probe, library = bench.probe(*HEARD, "emg/cue"), bench.folder / "library"
    with browse(address) as page:
        visit(page, "/calibrate")
        see(page, "Simulated signal")
        see(page, "Every electrode is clean")
        press(page, "Start calibration")
        follow_cues(page, "Repetition 1 of 2")

        # Cues and frames wait for a page that is behind. Else these 6 s bring 3 and 170.
        fall_behind(page)
        cues, messages = len(probe.heard["emg/cue"]), page.evaluate("nextMessageId")
        after(probe, "emg/gesture", 6.0)
        assert len(probe.heard["emg/cue"]) - cues <= 2
        assert page.evaluate("nextMessageId") - messages < 90

        assert probe.heard["rig/state"][-1].latched
        # A hold keeps its first cause, which on a loaded machine may be a stall.
        cause = probe.next("hand/command", lambda it: it.holding).tick.doubt
        assert cause in ("stopped", "the signal is stale")

        page.goto("about:blank")
        visit(page, "/calibrate")
        see(page, "Paused: the page was closed")
        resume(page)
        follow_cues(page, "Click one to redo it")
        result = page.locator(".figure").inner_text()
        cues = len(probe.heard["emg/cue"])
        press(page, "Redo fist 2")
        see(page, "Get ready")
        follow_cues(page, "Repetition 2 of 2")
        wait_for(lambda: any(it.name for it in probe.heard["emg/cue"][cues:]), "the cue")
        fall_behind(page)  # The redo then waits, half made, for Cancel.
        press(page, "Cancel")
        see(page, "Click one to redo it")
        visit(page, "/calibrate")
        assert page.locator(".figure").inner_text() == result
        press(page, "Redo fist 2")
        follow_cues(page, "Repetition 2 of 2")
        follow_cues(page, "says nothing about people")
        assert float(page.locator(".figure").inner_text().rstrip("%")) > 85
        page.get_by_label("Profile's name").fill(NAME)
        page.keyboard.press("Enter")
        see(page, "Enable the robot")

        (saved,), (bag,) = library.glob("*.profile"), library.glob("calibration-*")
        assert saved.name == "img-src-x-onerror-alert-1-Zoë.profile"
        recording = read_recording(bag)
        cued = [(cue.name, cue.repetition) for _, cue in recording.cues if cue.name]
        assert ("fist", 2) in cued[: cued.index(("open", 2))] and cued[-1] == ("fist", 2)
        assert digest_of(saved.read_bytes()) == digest_of(train([recording]).to_bytes())
        probe.next("emg/profile", lambda it: bytes(it.data) == saved.read_bytes())

        enable_and_go_live(page)
        expect(page.locator(".scene canvas")).to_be_visible()
        open_hand(page, probe)
        page.keyboard.down("1")
        probe.next("grasp/state", lambda it: it.state == "ulnar")
        page.keyboard.up("1")
        probe.next("grasp/state", lambda it: it.armed)
        make(page, "Fist")
        expect(page.get_by_role("meter", name="closure")).to_have_attribute("aria-valuenow", "1")
        probe.next("hand/command", lambda it: it.sigma == 1 and not it.holding)

        make(page, "Relax")
        page.keyboard.down("c")
        probe.next("hand/command", lambda it: it.xi > 0.2)
        expect(page.get_by_text("Rejected")).to_have_count(0)
        page.keyboard.up("c")

        press(page, "Stop")
        see(page, "Holding: stopped")
        held = probe.next("hand/command", lambda it: it.holding)
        make(page, "Open")
        probe.next("emg/gesture", lambda it: it.accepted == "open")
        later = after(probe, "hand/command", 1.0)
        assert later.holding and later.joint_position == held.joint_position
        assert max(held.joint_position) > 0.7
        measured = lambda it: np.allclose(it.position[:3], held.joint_position[:3], atol=0.02)  # noqa: E731
        probe.next("joint_states", measured)

        # A replay shows the calibration, and the rig hears none of it.
        visit(page, "/recordings")
        see(page, bag.name)  # Until it is listed, the first Download is the profile's.
        with page.expect_download() as download:
            press(page, "Download")
        assert f"{bag.name}/metadata.yaml" in zipfile.ZipFile(download.value.path()).namelist()
        press(page, "Train")
        see(page, "says nothing about people")
        visit(page, "/recordings")
        press(page, "Train")  # A result that was left behind blocks nothing.
        see(page, "says nothing about people")
        visit(page, "/recordings")
        with page.expect_download() as download:
            press(page, "Report")
            press(page, "Replay")
            see(page, "pinch ✓")
        assert download.value.suggested_filename == f"{bag.name}.html"
        assert probe.node.count_publishers("emg/raw") == 1
        assert probe.heard["hand/command"][-1].joint_position == held.joint_position
        assert probe.heard["emg/gesture"][-1].accepted != "pinch"
    assert rig.end() == 0

    myoros("report", bag, "-o", report := bench.folder / "report.html")
    text = report.read_text()
    assert "<td>-" not in text  # No hold lasts less than no time.
    assert "is simulated" in text and "held-out repetitions" in text and f"holding: {cause}" in text
    assert text.count("<img") == 3 and not report.with_suffix(".csv").exists()
    assert "--force" in myoros("report", bag, "-o", report, code=2).stderr


def test_moved_band_then_practice(bench, profile_path):
    source = ("--source", "sim:turn=135", "--profile", profile_path)
    rig, address = start_rig(bench, "ubhand", "--speed", 2, *source)
    probe = bench.probe(*HEARD, "rig/status")
    with browse(address) as page:
        visit(page, "/calibrate")
        press(page, "I moved the band")
        wait_for(lambda: any(it.veto for it in probe.heard["rig/status"]), "the cues to begin")
        press(page, "Enable")
        see(page, "a calibration is cueing")
        follow_cues(page, "Enable the robot")
        expect(page.get_by_role("button", name="Undo")).to_be_visible()
        degrees = re.search(r"(\d+)\s*(°|degrees)", page.locator(".centred").inner_text())
        assert abs(int(degrees[1]) - 135) < 45  # One electrode.
        press(page, "Back")
        page.get_by_role("switch", name="Keep adapting").click()
        see(page, "Adapting is on")
        press(page, "Undo what it learned")
        expect(page.get_by_role("switch", name="Keep adapting")).not_to_be_checked()

        visit(page, "/practise")
        press(page, "Hold three stiffnesses")
        see(page, "Press Enable")
        while not page.get_by_text("Score 0%").is_visible():  # A relaxed arm holds no level.
            enable(page, probe)
            after(probe, "hand/command", 1.0)
        visit(page, "/practise")
        see(page, "Score 0%")
        visit(page, "/recordings")
        see(page, "moved-band")
        expect(page.get_by_role("button", name="Train")).to_have_count(0)
        page.keyboard.press("Escape")
        probe.next("rig/state", lambda it: it.hold == "stopped")
    assert rig.end() == 0


def test_a_newcomer_is_led_to_the_bad_electrode(bench, performance):
    with socket.create_server(("127.0.0.1", 0)) as busy:
        taken = busy.getsockname()[1]
        rig, address = start_rig(bench, "ubhand", "--source", "topic", port=taken)
    assert urlsplit(address).port != taken and f"port {taken} is in use" in rig.output
    probe, ended = bench.probe("emg/quality"), threading.Event()
    recording, output = with_fault(performance, "zeros", [2]), probe.publisher("emg/raw")

    def wear():
        first = 0
        while not ended.is_set():
            for block in recording.blocks(50):
                output.publish(block_message(block, recording.stream, first, 0, "live"))
                first += len(block.samples)
                if ended.wait(0.05):
                    return

    (wearer := threading.Thread(target=wear)).start()
    bench.callback(lambda: (ended.set(), wearer.join()))
    with browse(address) as page:
        visit(page, "/")
        see(page, "Live signal")
        expect(page.get_by_text("Simulated wearer")).to_have_count(0)
        press(page, "Calibrate now")
        see(page, "Electrode 3: flat. Check its lead")

    def status(path, method="GET", **headers):
        connection = HTTPConnection(urlsplit(address).netloc, timeout=60)
        connection.request(method, path, headers=headers)
        return connection.getresponse().status

    upgrade = {"Connection": "Upgrade", "Upgrade": "websocket", "Sec-WebSocket-Version": "13"}
    upgrade["Sec-WebSocket-Key"] = "AAAAAAAAAAAAAAAAAAAAAA=="
    socket_path = "/_nicegui_ws/socket.io/?EIO=4&transport=websocket"
    assert status(socket_path, Origin=address.rstrip("/"), **upgrade) == 101
    assert status(socket_path, Origin="http://other.invalid", **upgrade) == 403
    assert status("/stop", "POST", Origin="http://other.invalid") == 403
    assert status("/", Host="other.invalid") == 403

    dashboard = rig.child("dashboard")
    for number in (signal.SIGSTOP, signal.SIGKILL):
        dashboard.send_signal(number)
        sample = probe.next("emg/quality").sample
        probe.next("emg/quality", lambda it, sample=sample: it.sample > sample + 1500)
    wait_for(lambda: "The rig goes on" in rig.output)
    assert rig.end() == 0


def test_the_rig_runs_without_nicegui(bench, profile_path):
    (bench.folder / "nicegui.py").write_text("raise ImportError")
    bench.env["PYTHONPATH"] = str(bench.folder)
    rig = bench.start_program(MYOROS, "run", "ubhand", "--profile", profile_path, "--port", 0)
    wait_for(lambda: "pip install nicegui" in rig.output, "what is missing")
    bench.probe("hand/command").next("hand/command")
    assert rig.end() == 0
