"""The physics twin: the robots in MuJoCo. Nothing that it produces is a measurement."""
