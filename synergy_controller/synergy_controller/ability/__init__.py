"""The Ability Hand on its serial port, and an emulator of it."""
