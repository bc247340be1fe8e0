"""A whole study run from the page, and a device that is unplugged."""

import re
import threading
from dataclasses import replace

import pandas as pd
import pytest
from emg_msgs.msg import Channels
from playwright.sync_api import expect

from browser import browse, press, see, start_rig, visit
from emg_dashboard.library import Library
from emg_driver.formats import read_recording
from emg_driver.sim.wearer import SimulatedWearer
from emg_processing.learning.training import train
from emg_runtime.ros.messages import block_message
from emg_runtime.safety.guard import STALE
from emg_study.design import load_design
from harness import myoros, wait_for

STUDY = """
format: myoros-study
version: 1
wearers: [ann, bob, Zoë]
visits: 2
conditions: [{name: time, method: hudgins}, {name: cov, method: covariance}]
"""
TASK = "sets=1 cycles=1 distances=0.4 widths=0.35 rest=0.1 dwell=0.1 timeout=8"


def play(page, probe):
    """Start, and go on after any stall of a loaded machine, until the summary."""

    def step():
        if probe.heard["rig/state"][-1].latched:
            probe.call("enable")
        elif len(probe.heard["study/trial"]) > trials:
            return page.get_by_text("The task has ended").is_visible()
        elif page.get_by_text("Press Start when").is_visible():
            press(page, "Start")
        return page.wait_for_timeout(200)

    trials = len(probe.heard["study/trial"])
    wait_for(step, "the summary")


@pytest.mark.timeout(600)  # It takes minutes on two slow cores.
def test_a_study_is_run_from_the_page_and_reported_by_one_command(bench):
    (study := bench.folder / "study.yaml").write_text(STUDY)
    design, root = load_design(study), bench.folder / "library"
    for take, wearer in enumerate(design.wearers, 1):
        calibration, library = SimulatedWearer().perform("wrist", take), Library(root, wearer)
        for condition, method in design.methods.items():
            train([calibration], method).save(path := library.new_profile(condition))
            library.note_in_use(path, condition)
    settings = [f"study={study}", *(f"task.{it}" for it in TASK.split())]
    flags = [word for it in settings for word in ("--set", it)]
    rig, address = start_rig(bench, "fitts", "--profile", path, *flags)
    probe = bench.probe("rig/state", "study/trial")
    with browse(address) as page:
        visit(page, "/recordings")  # No page has shown the task yet.
        press(page, "Start")
        see(page, "Not started. The profile in use is Zoë's")
        visit(page, "/")
        see(page, "The profile in use is Zoë's")
        press(page, "Start")
        see(page, "Not started")
        for wearer in design.wearers:
            visit(page, "/wearers")
            for number, run in enumerate(design.runs(wearer)):
                press(page, f"Next: {run}" if number else str(run))
                see(page, f"{run} · {wearer}'s profile {run.condition}")
                if not number:
                    visit(page, "/")
                    expect(page.get_by_text("The task has ended")).to_have_count(0)
                play(page, probe)
                wait_for(lambda: "recording" not in probe.heard["rig/state"][-1].summary)
        see(page, "It is kept in")
        visit(page, "/wearers")
        expect(page.get_by_role("button", name=", done")).to_have_count(12)
        see(page, "fitts (simulated)")

        visit(page, "/recordings")
        page.get_by_role("switch", name="Everyone's").click()
        page.get_by_label("Search").fill("bob visit-2 cov")
        see(page, re.compile("^1 in "))
        press(page, "Rename")
        page.get_by_label("New name").fill("bob's best")
        press(page, "Save")
        see(page, "None matches")
    assert rig.end() == 0

    renamed = read_recording(root / "wearers/bob/bob-s-best")
    assert (renamed.wearer, renamed.visit, renamed.condition) == ("bob", "2", "cov")
    myoros("report", root, "-o", report := bench.folder / "study.html")
    assert "conditions within people" in report.read_text()
    table = pd.read_csv(report.with_suffix(".csv"), dtype={"visit": str})
    rows = list(table[["wearer", "visit", "condition"]].itertuples(index=False, name=None))
    assert rows == [run for wearer in design.wearers for run in design.runs(wearer)]
    assert list(table.method) == [design.methods[it] for it in table.condition]
    assert (table.profile.nunique(), table.bag.nunique(), set(table["set"])) == (6, 12, {1})


def test_a_returning_wearer_and_an_unplugged_device(bench, performance, profile):
    library = Library(bench.folder / "library", "ann")
    profile.save(library.new_profile("monday"))
    rig, address = start_rig(bench, "ubhand", "--source", "topic", "--set", "wearer=ann")
    probe, ended, plugged = bench.probe("rig/state"), threading.Event(), threading.Event()
    output = probe.publisher("emg/raw")
    probe.publisher("emg/channels").publish(Channels(layout="grid:2x4"))

    def wear():
        first = 0
        while not ended.is_set():
            for block in replace(performance, cues=[]).blocks(50):
                if plugged.is_set():
                    output.publish(block_message(block, performance.stream, first, 0, "live"))
                first += len(block.samples)
                if ended.wait(0.05):
                    return

    def unplug_while_running():
        """A loaded machine may stop the robot first, and the page then names that cause."""
        state = probe.next("rig/state")
        lost = state.latched and state.hold == STALE and not plugged.is_set()
        if not state.hold:
            plugged.clear()
        elif state.latched and not lost:
            plugged.set()
            probe.call("enable")
        return lost

    plugged.set()
    (wearer := threading.Thread(target=wear)).start()
    bench.callback(lambda: (ended.set(), wearer.join()))
    with browse(address) as page:
        visit(page, "/")
        expect(page.get_by_role("img", name="Heat map of 2 by 4")).to_be_visible()
        press(page, "Use the saved profile monday")
        see(page, "ann's profile monday")

        wait_for(unplug_while_running, "the lost signal to stop the robot")
        see(page, "The cards show the last that was heard")
        expect(page.locator(".cards > .panel").first).to_have_css("opacity", "0.35")
        visit(page, "/calibrate")
        expect(page.locator(".banner.bad")).to_contain_text("There is no signal")
        press(page, "Start calibration")
        see(page, "Not started, as there was no signal")
        plugged.set()
        see(page, "The signal is back. Press Enable")

        visit(page, "/recordings")
        press(page, "Record")
        see(page, "recording now")
        end = page.get_by_role("button", name="End recording")
        end.click()
        expect(page.get_by_role("button", name="Delete")).to_be_visible()
        page.locator(".record").dispatch_event("click", {"detail": 2})  # A slow double click.
        press(page, "Delete")
        press(page, "Delete for good")
        see(page, "None yet")
        assert not library.bags()
    assert rig.end() == 0
