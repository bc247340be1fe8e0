"""The pam, pam_arm and force rigs, as `myoros run` starts them."""

import signal
from itertools import groupby

import numpy as np
import psutil
import pytest

from emg_driver.bag.messages import read_messages
from emg_driver.formats import ReadOptions
from emg_driver.sim.wearer import SimulatedWearer
from emg_processing.learning.training import train
from harness import save_npz, wait_for
from pam_valve_driver import wire
from pam_valve_driver.emulator import ValveEmulator


def with_valves(emulator, *more):
    settings = [f"valves={emulator.port.path}", *more]
    return [word for setting in settings for word in ("--set", setting)]


def recorded(bag, topic):
    return [message for _, message in read_messages(bag, [topic])]


def bursts_in(bag):
    return [(it.tick.sample, it.name, list(it.r_squared)) for it in recorded(bag, "emg/burst")]


def test_the_gestures_contract_the_simulated_muscle_and_a_replay_moves_the_arm(bench):
    live, replay = bench.folder / "live", bench.folder / "replay"
    bench.run("pam", "--duration", 14, "--speed", 8, "--record", live)
    assert [name for _, name, _ in bursts_in(live)] == ["index", "one_by_one", "all_fingers"]
    assert all(len(it.fits) == 3 * len(it.envelope) for it in recorded(live, "emg/burst"))
    millimetres = [round(1000 * it.contraction[0], 1) for it in recorded(live, "pam/state")]
    assert [it for it, run in groupby(millimetres) if len(list(run)) > 12] == [0, 10, 30, 50]

    bench.run("pam_arm", "--source", f"replay:{live}", "--speed", 8, "--record", replay)
    assert bursts_in(replay) == bursts_in(live)
    poses = np.array([it.position for it in recorded(replay, "joint_states")])
    for target in [(-0.6, -0.45, -0.35), (0, 0.1, 0.1), (0.6, 0.5, 0.5)]:
        assert np.abs(poses - target).max(axis=1).min() < 0.005


def test_real_valves_from_enabling_to_the_death_of_the_host(bench):
    emulator = bench.enter_context(ValveEmulator(bench.folder / "port"))
    emulator.wearer.steer("neutral", 0, 0)
    probe = bench.probe("rig/state", "emg/raw", "pam/state")
    settings = with_valves(emulator, "safe_pressure=0.5", "regulator_scale=1")
    train([emulator.calibration()], emulator.method).save(bench.folder / "me.profile")
    rig = bench.start("pam", "--source", "valves", "--profile", "me.profile", *settings)

    def enable():
        probe.next("rig/state", lambda it: it.ready and it.latched)
        wait_for(lambda: probe.call("enable").success)
        wait_for(lambda: emulator.volts[0] == 0.5, "the safe pressure")

    def after(seconds):
        end = probe.next("emg/raw").first + seconds * wire.RATE
        probe.next("emg/raw", lambda it: it.first > end)

    def reach(gesture, volts):
        after(0.5)
        emulator.wearer.steer(gesture, 0, 0)
        probe.next("pam/state", lambda it: round(it.volts[0], 2) == volts)
        assert emulator.volts == pytest.approx([volts, 0, 0, 0, 0, 0], abs=0.02)

    assert probe.next("emg/raw", lambda it: it.first > wire.RATE).origin == "simulated"
    assert emulator.board.state == wire.IDLE
    enable()
    reach("index", 1.14)
    assert probe.call("stop").success
    wait_for(lambda: emulator.volts[0] == 0.5, "the safe pressure")
    emulator.wearer.steer("all_fingers", 0, 0)
    after(0.8)
    enable()
    after(3.0)  # The burst began before Enable.
    assert emulator.volts[0] == 0.5
    reach("one_by_one", 2.14)
    reach("all_fingers", 3.55)
    for process in [*rig.children(), psutil.Process(rig.process.pid)]:
        process.send_signal(signal.SIGKILL)
    wait_for(lambda: emulator.volts[0] == 0.5, "the safe pressure")
    assert emulator.board.state == wire.TIMED_OUT


def test_real_valves_refuse_missing_settings_and_an_uncalibrated_decoder(bench):
    emulator = bench.enter_context(ValveEmulator(bench.folder / "port"))
    refusal = bench.run("pam", *with_valves(emulator), code=2).stderr
    assert "safe_pressure=BAR" in refusal and "regulator_scale=BAR_PER_VOLT" in refusal
    probe = bench.probe("pam/pressure")
    settings = with_valves(emulator, "safe_pressure=1", "regulator_scale=1")
    rig = bench.start("pam", "--source", "valves", *settings)
    probe.next("pam/pressure", lambda it: it.tick.sample > 20)
    wait_for(lambda: "need a calibration" in probe.call("enable").message)
    assert rig.end() == 0
    assert emulator.board.state == wire.IDLE and not any(emulator.volts)


def test_the_force_rig_grips_in_the_paper_s_order_on_a_replay(bench):
    wearer = SimulatedWearer("", ReadOptions(rate=200))
    train([wearer.perform("noh")], "noh").save(bench.folder / "noh.profile")
    path = save_npz(bench.folder / "forces.npz", wearer.perform("forces", take=2))
    bag, source = bench.folder / "bag", f"replay:{path}"
    bench.run(
        "force", "--source", source, "--profile", "noh.profile", "--speed", 8, "--record", bag
    )
    steps = [it for it, _ in groupby((it.grasp, it.xi) for it in recorded(bag, "grasp/reference"))]
    grips = [("cylindrical", 1.0), ("tripodal", 0.05), ("parallel", 0.25)]
    assert steps == [("", 0)] + [it for grip in grips for it in [(grip[0], 0), grip, ("", 0)]]
    assert {(it.grasp, it.xi) for it in recorded(bag, "hand/command") if it.sigma == 1} >= {*grips}
    assert {round(it.force, 2) for it in recorded(bag, "emg/force_level")} == {0, 0.98, 4.9, 19.6}
