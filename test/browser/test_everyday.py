"""Asleep and awake, and teaching what was not meant, in real Chromium on a real rig."""

from emg_msgs.msg import Intent

from browser import browse, press, see, start_rig, visit
from emg_dashboard.library import Library
from emg_driver.sim.wearer import SimulatedWearer
from emg_processing.learning.training import train
from emg_processing.profile import Profile
from harness import wait_for


def test_the_wake_gesture_switches_the_rig_and_a_lesson_can_be_undone(bench):
    train([SimulatedWearer().perform("quick")], wake="pinch").save(path := bench.folder / "p")
    probe = bench.probe("emg/profile", "rig/state", "markers", "emg/gesture")
    intents = probe.publisher("sim/intent")
    options = ["--profile", path, "--source", "sim:script=rest", "--set", "wearer=ann"]
    rig, address = start_rig(bench, "ubhand", *options)
    profiles = probe.heard["emg/profile"]
    with browse(address) as page:
        visit(page, "/")
        see(page, "Asleep: the robot holds")
        probe.next(
            "markers", lambda it: any(m.text == "ASLEEP" and not m.action for m in it.markers)
        )
        wait_for(lambda: "ASLEEP: pinch wakes it" in rig.output, "the status line")

        intents.publish(Intent(gesture="pinch", effort=0.5))
        see(page, "Awake: your wake gesture")

        intents.publish(Intent(gesture="neutral", cocontraction=0.6))
        # A warning that comes as the wearer reaches for the button must not move it.
        place = (not_meant := page.get_by_role("button", name="I did not mean")).bounding_box()
        see(page, "Most of your contractions are being rejected")
        assert not_meant.bounding_box() == place
        press(page, "I did not mean that")
        see(page, "That is now taken for rest")
        wait_for(lambda: len(profiles) == 2, "the taught profile")
        before, after = (Profile.from_bytes(bytes(it.data)).everyday for it in profiles)
        assert len(after["ignored"]) > len(before["ignored"])
        usual = Library(bench.folder / "library", "ann").usual_profile()
        assert usual.read_bytes() == bytes(profiles[1].data)
        press(page, "Undo")
        wait_for(lambda: len(profiles) == 3, "the way back")
        assert profiles[2].digest == profiles[0].digest

        press(page, "Teach everyday activity")
        see(page, "Walk, type, write")
        began = probe.next("emg/gesture").tick.sample
        probe.next("emg/gesture", lambda it: it.tick.sample > began + 5500)
        assert probe.heard["rig/state"][-1].latched and not probe.call("enable").success
        press(page, "Finish and learn")
        see(page, "Press Enable to go on")
    assert rig.end() == 0
