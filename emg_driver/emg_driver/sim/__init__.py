"""The simulated wearer. Nothing that it produces is a measurement."""
