# One value a channel, in the profile's unit. Empty while tick.doubt is set.

Tick tick
float32[] values
