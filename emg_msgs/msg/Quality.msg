# The state of each channel: five times a second of signal, and at once when a state changes.

builtin_interfaces/Time stamp
uint64 sample     # Index of the newest sample that was judged.
string[] states   # ok, flat, saturated, mains, lifted or artefact.
float32[] levels  # RMS of each channel, less offset and hum, in the source's unit.
uint16[] failed   # Channels, from 0, in a bad state that they did not have in calibration too.
bool usable       # False: too many channels have failed, and the robot holds.
string problem    # Names the failed channels, from 1. Empty if there are none.
