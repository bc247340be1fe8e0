"""Simultaneous proportional control: kernel ridge regression from EMG to axes."""
