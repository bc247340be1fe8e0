# Marks a demonstration in a teleoperated run.

Tick tick
uint32 number  # From 1.
string mark    # start, keep or discard.
