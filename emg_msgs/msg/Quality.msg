# The state of each channel.

builtin_interfaces/Time stamp
uint64 sample     # Index of the newest sample that was judged.
string[] states   # ok, flat, saturated, mains, lifted or artefact.
float32[] levels  # RMS of each channel, in the source's unit.
bool usable       # False: too many channels have failed, and the robot holds.
