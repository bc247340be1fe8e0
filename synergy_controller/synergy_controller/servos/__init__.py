"""Dynamixel servos: their tables, the bus, the driver and an emulator."""
