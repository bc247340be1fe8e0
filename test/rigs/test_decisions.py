"""Decisions for another program, and a user's own models on the hand, over real DDS and UDP."""

import json
import socket
import sys
import threading
from contextlib import suppress

import numpy as np
import pytest
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

import myoros
from bags import decisions, decoded, read_bag
from harness import ROOT, needs_data, save_npz, wait_for
from networks import save_network
from public_data import DATA, grasps_made, splice_grasps


@pytest.fixture
def inbox():
    """An address on loopback, and the decisions that have arrived there."""
    lines, ending = [], threading.Event()

    def listen():
        while not ending.is_set():
            with suppress(TimeoutError):
                lines.append(json.loads(own.recv(65536)))

    with socket.socket(type=socket.SOCK_DGRAM) as own:
        own.bind(("127.0.0.1", 0))
        own.settimeout(0.05)
        (thread := threading.Thread(target=listen)).start()
        yield f"127.0.0.1:{own.getsockname()[1]}", lines
        ending.set()
        thread.join()


@pytest.mark.parametrize("rig", ["decode", "ubhand"])
def test_joy_and_udp_follow_the_wearer_and_go_neutral(bench, inbox, profile, profile_path, rig):
    (address, lines), probe = inbox, bench.probe("joy", "emg/gesture")
    program = bench.start(rig, "--profile", profile_path, "--udp", address, "--joy")
    fist = profile.classes.index("fist")
    pressed = probe.next("joy", lambda it: it.buttons[fist])
    assert (len(pressed.axes), pressed.header.frame_id) == (2, "simulated")
    assert probe.call("stop").success
    held = wait_for(lambda: [it for it in lines if it["hold"] == "stopped"])[0]
    probe.next("joy", lambda it: not any([*it.buttons, *it.axes]))
    since = len(probe.heard["joy"])
    wait_for(lambda: lines[-1]["sample"] > held["sample"] + 1000)
    assert not any(any([*it.buttons, *it.axes]) for it in probe.heard["joy"][since:])
    assert all(it["hold"] for it in lines[lines.index(held) :])
    assert probe.call("enable").success
    free = wait_for(lambda: lines[-1]["accepted"] and lines[-1])
    probe.next("emg/gesture", lambda it: it.tick.sample > free["sample"] + 1000)
    assert program.end() == 0
    wait_for(lambda: lines[-1]["hold"])
    assert not any(it["accepted"] or any(it["axes"].values()) for it in lines if it["hold"])
    accepted = {it.tick.sample: it.accepted for it in probe.heard["emg/gesture"]}
    sent = [it for it in lines if not it["hold"] and it["sample"] in accepted]
    assert len(sent) > 20 and all(it["accepted"] == accepted[it["sample"]] for it in sent)


def test_the_example_clients_hear_the_rig(bench, profile, profile_path):
    client = bench.start_program(sys.executable, ROOT / "examples/udp_client.py", 0)
    node = bench.start_program(sys.executable, ROOT / "examples/subscriber.py")
    wait_for(lambda: "hold" in client.output and "neutral" in node.output)
    address = f"127.0.0.1:{client.output.split()[3]}"
    rig = bench.start("decode", "--profile", profile_path, "--udp", address)
    wait_for(lambda: "fist" in client.output)
    wait_for(lambda: f"button {profile.classes.index('fist')}" in node.output)
    assert rig.end() == 0
    wait_for(lambda: node.output.endswith("neutral\n"))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("fitts --set velocity.moves=pronation=forward", "has 'pronation=forward'"),
        ("fitts --set velocity.moves=wave=left", "the profile's classes"),
        ("decode --udp 5005", "PORT"),
    ],
)
def test_a_wrong_value_gets_one_line(bench, profile_path, arguments, message):
    error = bench.run(*arguments.split(), "--profile", profile_path, code=2).stderr
    assert message in error and len(error.splitlines()) == 1


@needs_data
@pytest.mark.parametrize("kind", ["pipeline", "network"])
def test_a_model_of_one_s_own_drives_the_hand_from_a_real_replay(bench, kind):
    taught, bag = myoros.read_recording(DATA / "3dc/p05_train.npz"), bench.folder / "bag"
    if kind == "network":
        method = myoros.custom(save_network(bench.folder / "net.onnx", taught), "raw")
    else:
        method = myoros.custom(make_pipeline(StandardScaler(), LinearDiscriminantAnalysis()), "ls4")
    myoros.train(taught, method).save(bench.folder / "p")
    save_npz(
        bench.folder / "s.npz", splice_grasps(myoros.read_recording(DATA / "3dc/p05_test.npz"))
    )
    options = "--profile", "p", "--record", bag, "--speed", 0, "--duration", 32
    bench.run("ubhand", "--source", "replay:s.npz", *options)
    messages = read_bag(bag)
    made = grasps_made((it.grasp or "selecting", it.sigma) for it in messages["grasp/reference"])
    assert made[0][0] == "power" and made[0][1] > 0.8
    assert np.ptp([it.position for it in messages["joint_states"]], axis=0).max() > 0.9
    assert decisions(messages) == decoded(bag)
