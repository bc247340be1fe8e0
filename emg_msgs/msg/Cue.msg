# What the wearer is asked to do, from one sample until the next cue.

builtin_interfaces/Time stamp
uint64 sample
string name        # A class name. Empty: the samples have no label.
uint32 repetition  # From 1. 0 if not counted.
float32 effort     # Share of maximal contraction. 0 if not stated.
string purpose     # Empty for a gesture; else cycle, maximal or ignore. See docs/calibration.md.
