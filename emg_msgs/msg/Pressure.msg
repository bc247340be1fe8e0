# Goals for McKibben muscles, in the order of their robot file.

Tick tick
bool holding        # The goals are frozen; tick.doubt says why.
bool safe           # The hold is latched, and the muscles must go to their safe pressure.
string target       # Empty until a gesture has chosen one.
float64[] pressure  # Pa above the atmosphere.
