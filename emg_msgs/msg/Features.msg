# The classifier's input. Empty while tick.doubt is set.

Tick tick
float32[] values
uint16[] dropped  # Failed channels, from 0. The values are those of silence on them.
