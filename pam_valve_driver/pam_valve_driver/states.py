"""Publishes what the muscles' model makes of their pressures."""

import numpy as np
from emg_msgs.msg import MuscleState
from sensor_msgs.msg import JointState

from emg_runtime.ros.messages import doubles
from emg_runtime.ros.node import RigNode
from pam_valve_driver.robot import PASCALS_PER_BAR, MuscleRobot


class StatePublisher:
    def __init__(self, node: RigNode, robot: MuscleRobot, joint_states: bool = True) -> None:
        self._node, self._robot = node, robot
        self._joints = [joint.name for joint in robot.joints]
        self._states = node.publisher("pam/state")
        self._joint_states = node.publisher("joint_states") if joint_states else None

    def publish(self, pressures: np.ndarray, volts: np.ndarray | None = None) -> None:
        """Simulated muscles have no volts."""
        pose, stamp = self._robot.pose(pressures), self._node.get_clock().now().to_msg()
        self._states.publish(
            MuscleState(
                stamp=stamp,
                simulated=volts is None,
                muscles=self._robot.muscles,
                pressure=doubles(pressures * PASCALS_PER_BAR),
                volts=[] if volts is None else doubles(volts),
                contraction=doubles(pose.contraction),
                max_pressure=self._robot.max_pressure * PASCALS_PER_BAR,
                joints=self._joints,
                position=doubles(pose.position),
                stiffness=doubles(pose.stiffness),
            )
        )
        if self._joint_states:
            state = JointState(name=self._joints, position=doubles(pose.position))
            state.header.stamp = stamp
            self._joint_states.publish(state)
