# The classifier's input. Empty while tick.doubt is set.

Tick tick
float32[] values
uint16[] dropped  # Channels, from 0, that were left out of the values.
