"""Only a present intention moves the robot, in any order of gestures, faults, Stop and Enable."""

import json

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from emg_driver.sim.wearer import SimulatedWearer
from emg_runtime.safety.engagement import CHECKPOINT, ENABLE, RESUME, STOP, Event
from grasp_fsm.force_sequence import ForceSequence
from grasp_fsm.machine import GraspMachine
from grasp_fsm.settings import SELECTING, GraspSettings
from pam_valve_driver.controller import PressureController
from pam_valve_driver.robot import load_robot
from robot_bringup.decoding import decode
from synergy_controller.controller import SynergyController
from synergy_controller.hand import load_hand

HOP, HAND = 0.025, load_hand("gripper")
DRIVES = {"neutral": (0, 0), "fist": (0.9, 0.05), "open": (0.05, 0.9), "pinch": (0.3, 0.1)}
INTERRUPTIONS = ["stop", "fault", "profile", "restart"]
actions = st.lists(
    st.tuples(st.sampled_from([*DRIVES, *INTERRUPTIONS, "enable"]), st.integers(1, 50)), max_size=14
)
openings = st.integers(0, 3).map(lambda it: [("fist", 40), ("neutral", 20), ("fist", 25)][:it])


class Hand:
    """The state machine and the controller, joined as their nodes join them."""

    def __init__(self, law):
        self._settings = GraspSettings(select=["fist=cylindrical", "pinch=parallel"], law=law)
        self.machine, self.controller = GraspMachine(self._settings), SynergyController(HAND)

    def do(self, action, count):
        if action in DRIVES:
            for _ in range(count):
                grasp = self.machine.step(action, DRIVES[action], HOP)
                if self.machine.engagement.state != "stopped":
                    name = "" if grasp.state == SELECTING else grasp.state
                    self.controller.step(name, grasp.sigma, grasp.xi, HOP)
        elif action == "enable":
            self.machine.apply(Event(0, ENABLE, {}))
        else:
            self._interrupt(action)

    def _interrupt(self, action):
        goal = self.controller.hold()
        if action == "fault":
            self.machine.hold("the signal is flat", 1.0)
        elif action == "profile":
            self.machine.interrupt()
        elif action == "restart":
            self.machine, self.controller = GraspMachine(self._settings), SynergyController(HAND)
            goal = self.controller.resume(HAND.tendon_map @ goal.joints, goal.xi, True)
        self.controller.parking.park()
        self.machine.apply(Event(0, STOP, {}))
        self.machine.apply(
            Event(0, RESUME, {"grasp": goal.grasp, "sigma": goal.sigma, "xi": goal.xi})
        )


@settings(max_examples=300)
@given(openings, actions, st.sampled_from(INTERRUPTIONS), actions, st.sampled_from(list(DRIVES)))
@pytest.mark.parametrize("law", ["incremental", "published"])
def test_a_relaxed_wearer_never_moves_the_hand(law, opening, before, interruption, during, held):
    hand = Hand(law)
    for action in [*opening, *before, (interruption, 1)]:
        hand.do(*action)
    stopped = hand.controller.goal
    meanwhile = [it for it in during if it[0] != "enable"]
    for action in [*meanwhile, (held, 5), ("enable", 1), (held, 60), ("neutral", 80)]:
        hand.do(*action)
    goal = hand.controller.goal
    assert hand.machine.engagement.state == "engaged"
    # Under a position law rest is σ = 0.5, so a hand that is there already follows it.
    follows = law == "published" and abs(stopped.sigma - 0.5) < 0.031
    assert np.abs(goal.joints - stopped.joints).max() < (0.1 if follows else 1e-9)
    assert goal.xi >= stopped.xi - 0.031 or follows


@given(openings, actions, actions, st.sampled_from(["incremental", "published"]))
def test_a_checkpoint_holds_all_that_is_remembered(opening, before, after, law):
    hand, copy = Hand(law), Hand(law).machine
    for action in [*opening, *before]:
        hand.do(*action)
    copy.apply(Event(0, CHECKPOINT, json.loads(json.dumps(hand.machine.checkpoint()))))
    for name, count in after:
        for _ in range(count * (name in DRIVES)):
            assert copy.step(name, DRIVES[name], HOP) == hand.machine.step(name, DRIVES[name], HOP)


def test_under_a_position_law_the_hand_waits_for_the_wearer():
    hand = Hand("published")
    for action in [("fist", 40), ("neutral", 20), ("fist", 60), ("stop", 1), ("enable", 1)]:
        hand.do(*action)
    hand.do("neutral", 40)
    assert hand.machine.grasp.sigma == pytest.approx(0.925)
    hand.do("fist", 2)
    hand.do("neutral", 2)
    assert hand.machine.grasp.sigma == 0.5


def test_a_contraction_that_began_before_enable_sets_no_force():
    sequence = ForceSequence()
    sequence.apply(Event(0, STOP, {}))
    for hops in range(1, 80):
        if hops == 10:
            sequence.apply(Event(0, ENABLE, {}))
        sequence.step("fist", "", hops * HOP)
    for _ in range(10):
        assert not sequence.step("", "", 0).grasp
    assert sequence.step("fist", "", 1.0).grasp == "cylindrical"


def test_a_gesture_with_no_stated_target_sets_no_pressure():
    robot = load_robot("pam")
    controller = PressureController(robot, ["index=low"], robot.safe_pressures([0.0]))
    controller.choose("fist", False, HOP)
    assert not controller.advance(10).any()
    controller.choose("index", False, HOP)
    assert controller.advance(10).all()


@pytest.mark.parametrize(
    "step",
    ["{gesture: '', seconds: 3, cocontraction: 0.5}"]
    + [f"{{gesture: {it}, seconds: 3}}" for it in ("flexion", "extension", "radial", "ulnar")],
)
def test_the_quick_calibration_ignores_the_simulated_wrist_and_cocontraction(quick, tmp_path, step):
    order = [("neutral", 1), ("fist", 1.2), ("neutral", 0.8), ("fist", 0.5), ("neutral", 1)]
    steps = [f"{{gesture: {name}, seconds: {seconds}}}" for name, seconds in order] + [step]
    (script := tmp_path / "script.yaml").write_text(
        f"format: myoros-protocol\nversion: 1\ndescription: x\ngroups: [steps: [{','.join(steps)}]]"
    )
    steps = decode(SimulatedWearer().perform(str(script), take=2), quick)
    closures = [grasp.sigma for decision, grasp in steps if decision.moment.sample > 4400]
    assert 0.2 < closures[0] < 0.9 and np.ptp(closures) < 0.05
