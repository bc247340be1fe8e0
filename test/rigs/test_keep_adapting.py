"""Adapting during use, in the running rig."""

from std_srvs.srv import SetBool

from bags import decisions, decoded, read_bag
from emg_driver.formats import read_recording
from emg_processing.profile import Profile
from harness import wait_for


def test_the_rig_adapts_goes_back_and_its_bag_decodes_the_same(bench, profile_path):
    bag, probe = bench.folder / "bag", bench.probe("emg/profile", "emg/gesture", "grasp/reference")
    options = ["--set", "keep_adapting=true", "--set", "keep_adapting.period=1", "--speed", 3]
    rig = bench.start("ubhand", "--profile", profile_path, "--record", bag, *options)
    profiles = probe.heard["emg/profile"]
    wait_for(lambda: len(profiles) >= 2, "an adapted profile")
    assert Profile.from_bytes(bytes(profiles[1].data)).about["kept_adapting"]
    assert probe.call("keep_adapting/revert").success
    wait_for(lambda: profiles[-1].digest == profiles[0].digest, "the way back")
    back = probe.next("emg/gesture", lambda it: it.tick.profile == profiles[0].digest and it.name)
    probe.next("grasp/reference", lambda it: it.tick.sample > back.tick.sample)
    assert probe.call("keep_adapting/switch", SetBool, data=True).message == "Adapting is on."
    assert rig.end() == 0
    assert len(read_recording(bag).profiles) >= 3
    live = decisions(read_bag(bag), interrupted=True)
    assert live[-1][0] >= back.tick.sample
    assert [row[:4] for row in decoded(bag)][: len(live)] == [row[:4] for row in live]
