# Where the wearer wants to go in a plane. It has no unit: 1 is a firm contraction, and whoever
# follows it scales it by a speed. Zero while tick.doubt is set.

Tick tick
float64 x         # To the right.
float64 y         # Up the screen, or away from the wearer.
float32[] inputs  # The level of each channel that it was decoded from. May be empty.
