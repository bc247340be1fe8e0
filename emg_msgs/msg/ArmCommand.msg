# Goals for the joints of an arm, from its base to its tool.

Tick tick
bool holding        # The goals are frozen; tick.doubt says why.
string[] names
float64[] position  # rad, or m for a sliding joint.
float64[] velocity  # Per second.
