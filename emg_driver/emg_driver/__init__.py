"""EMG samples in and out: devices, files, the simulated wearer and the recorder."""
