# Where a stopped hand's driver keeps its motors, or will once it is enabled.

bool gripping  # The motors are powered. False: the hand is limp.
float64 xi
float64[] motor_position  # rad.
