"""A ROS node of your own that follows the wearer. Start `myoros run decode` beside it."""

from contextlib import suppress

import rclpy
from rclpy.executors import ExternalShutdownException
from rclpy.node import Node
from sensor_msgs.msg import Joy

TIMEOUT = 0.3  # Seconds. A rig that was killed sends no neutral message.


class Follower(Node):
    def __init__(self) -> None:
        super().__init__("follower")
        self.pressed: list[int] | None = None
        self.watchdog = self.create_timer(TIMEOUT, lambda: self.act([]))
        self.create_subscription(Joy, "joy", self.on_joy, 10)

    def on_joy(self, joy: Joy) -> None:
        self.watchdog.reset()
        self.act([number for number, down in enumerate(joy.buttons) if down])

    def act(self, pressed: list[int]) -> None:
        """There is a button for each class of the profile, in its order."""
        if pressed != self.pressed:
            self.pressed = pressed
            print(f"button {pressed[0]}" if pressed else "neutral", flush=True)


if __name__ == "__main__":
    rclpy.init()
    with suppress(KeyboardInterrupt, ExternalShutdownException):
        rclpy.spin(Follower())
