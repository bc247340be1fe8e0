# The continuous outputs of one decision. The profile knows each axis's range and rest value.

Tick tick
string[] names
float64[] values  # A rate, -1 to 1, or a finger's position, 0 to 1. While tick.doubt is set, rates
                  # are 0 and positions are left out.
