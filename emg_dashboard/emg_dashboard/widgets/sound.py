"""Beeps, and a steady tone."""

from nicegui import ui


class Sound(ui.element, component="sound.js"):
    def beep(self, hertz: float) -> None:
        self.run_method("play", hertz, 0.12)

    def sustain(self, hertz: float) -> None:
        """It fades unless it is called again, so a lost connection is silent."""
        self.run_method("play", hertz, 0.4)
