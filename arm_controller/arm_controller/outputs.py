"""The last limits on an arm's goals, and those goals as MoveIt Servo takes them."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from builtin_interfaces.msg import Time
from geometry_msgs.msg import TwistStamped

from arm_controller.chain import Chain
from arm_controller.poses import length, limited, pose_error
from emg_runtime.errors import UserError
from emg_runtime.ros.controllers import Output

_SPEED_MARGIN = 0.8  # Of the URDF's limits: a real arm's own guard cuts the connection at them.
_CATCH_UP = 1.2
_SERVO_GAIN = 3.0  # Per second. Servo integrates, so without it the tool would leave its plane.
_SERVO_TURN_SPEED = 1.0


def safe_step(
    chain: Chain, last: np.ndarray, goal: np.ndarray, seconds: float, max_speed: float
) -> np.ndarray:
    """As far from `last` towards `goal` as ranges, joint speeds and the tool's speed allow."""
    step = np.clip(goal, np.minimum(chain.lower, last), np.maximum(chain.upper, last)) - last
    step /= max((np.abs(step) / (_SPEED_MARGIN * chain.speeds * seconds)).max(), 1)
    travel = length((chain.forward(last + step) - chain.forward(last))[:3, 3])
    return last + step / max(travel / (_CATCH_UP * max_speed * seconds), 1)


class ServoOutput(Output):
    """`full_scale` is the m/s and rad/s that a unitless Servo makes of 1; ones for speed_units."""

    topic, type = "servo_node/delta_twist_cmds", TwistStamped
    sets_joints = False

    def __init__(self, chain: Chain, max_speed: float, full_scale: Sequence[float]) -> None:
        if len(full_scale) != 2:
            raise UserError(
                "MoveIt Servo may take a twist as a share of its own top speeds, so myoros must "
                "know them. If its command_in_type is unitless, pass its scale.linear and "
                "scale.rotational, as in --set arm_driver.servo_scale=0.4,0.8. If it is "
                "speed_units, pass 1,1."
            )
        self._chain = chain
        self._scale = np.repeat(full_scale, 3)
        self._fastest = np.minimum([max_speed, _SERVO_TURN_SPEED], full_scale)

    def move(self, goal: np.ndarray, velocity: np.ndarray, measured: np.ndarray, now: Time) -> Any:
        pose, jacobian = self._chain.pose_and_jacobian(goal)
        twist = jacobian @ velocity + _SERVO_GAIN * pose_error(pose, self._chain.forward(measured))
        parts = limited(twist[:3], self._fastest[0]), limited(twist[3:], self._fastest[1])
        message = self.stop(now)
        linear, angular = message.twist.linear, message.twist.angular
        values = (np.concatenate(parts) / self._scale).tolist()
        linear.x, linear.y, linear.z, angular.x, angular.y, angular.z = values
        return message

    def stop(self, now: Time) -> Any:
        message = TwistStamped()
        message.header.stamp, message.header.frame_id = now, self._chain.robot.root
        return message
