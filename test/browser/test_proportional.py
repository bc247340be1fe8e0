"""Calibrating proportional control in real Chromium, and using it."""

from playwright.sync_api import expect

from bags import read_bag
from browser import browse, enable_and_go_live, follow_cues, press, see, start_rig, visit
from emg_dashboard.library import Library
from harness import wait_for
from steered import taught

STEPS = "".join(
    f"      - {{gesture: {it}, seconds: 1.3}}\n      - {{gesture: neutral, seconds: 0.9}}\n"
    for it in ("flexion", "extension", "pronation", "supination", "fist", "open")
)
SHORT = f"""
format: myoros-protocol
version: 1
description: Short.
groups:
  - steps: [{{gesture: neutral, seconds: 1.5}}]
  - steps:
{STEPS}"""


def test_the_simulated_wearer_is_calibrated_and_reaches_a_three_joint_target(bench):
    (protocol := bench.folder / "short.yaml").write_text(SHORT)
    probe = bench.probe("study/posture", "study/posture_trial", "emg/profile", "rig/state")
    options = [f"dashboard.calibration={protocol}", "prosthesis.joints=3", "prosthesis.rest=1"]
    options += ["prosthesis.repetitions=5", "prosthesis.timeout=8"]
    _, address = start_rig(bench, "prosthesis", *(it for each in options for it in ("--set", each)))
    with browse(address) as page:
        visit(page, "/calibrate")
        first = probe.next("emg/profile").digest
        press(page, "Start calibration")
        follow_cues(page, "Profile's name")
        page.get_by_label("Profile's name").fill("Ada")
        page.keyboard.press("Enter")
        see(page, "Enable the robot")
        own = probe.next("emg/profile", lambda it: it.digest != first).digest
        enable_and_go_live(page)
        see(page, "Press Start when")
        assert {it.phase for it in probe.heard["study/posture"]} == {"ready"}

        def completed():
            if probe.heard["rig/state"][-1].latched:  # A loaded machine lets the signal go stale.
                probe.call("enable")
            elif page.get_by_text("Press Start when").is_visible():
                press(page, "Start")
            page.wait_for_timeout(200)
            return [it for it in probe.heard["study/posture_trial"] if it.completed]

        trial = wait_for(completed, "a completed trial", 120)[0]
        assert (trial.tick.profile, trial.motion.count("+")) == (own, 2)
        see(page, "Last trial: completed")
        see(page, "supination")

        press(page, "End recording")
        see(page, "The task has ended")
        see(page, "Path efficiency")
        see(page, "Press Start when")
    (bag,) = (bench.folder / "library").rglob("tac*/")
    kept = read_bag(bag)["study/posture_trial"]
    assert trial.trial in [it.trial for it in kept if it.completed]


def test_a_site_s_threshold_is_set_with_its_slider(bench):
    taught("two_site").save(path := bench.folder / "two.profile")
    probe = bench.probe("emg/profile")
    options = ["--profile", path, "--set", "task=none", "--set", "wearer=ann"]
    _, address = start_rig(bench, "prosthesis", *options)
    with browse(address) as page:
        visit(page, "/sites")
        see(page, "closing, channel")
        first = probe.next("emg/profile").digest
        slider = page.locator(".q-range").first
        bar, scale = (it.bounding_box() for it in (page.locator(".track").first, slider))
        assert (bar["x"], bar["width"]) == (scale["x"], scale["width"])
        slider.click(position={"x": 0.25 * slider.bounding_box()["width"], "y": 14})
        expect(slider).to_contain_text("25")
        press(page, "Apply")
        probe.next("emg/profile", lambda it: it.digest != first)
        see(page, "ann's profile adjusted")
    kept = Library(bench.folder / "library", "ann").usual_profile()
    old, new = taught("two_site").model, type(taught("two_site")).load(kept).model
    assert abs(new["thresholds"][0] / old["full"][0] - 0.5) < 0.03
