"""Drivers for real EMG devices. Each is a source; `base` holds what they share."""
