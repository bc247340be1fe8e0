# Goals for McKibben muscles, in the order of their robot file.

Tick tick
bool holding        # The goals are frozen; tick.doubt says why.
bool safe           # No target, or a latched hold: a driver goes to its own safe pressure.
string target       # Empty until a gesture has chosen one.
float64[] pressure  # Pa above the atmosphere.
