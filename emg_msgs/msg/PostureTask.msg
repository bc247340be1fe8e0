# Target Achievement Control or the Motion Test, as the wearer sees it.

Tick tick
string task         # tac or motion.
string phase        # ready (for Start), rest, reach or done.
uint32 trial        # From 1: the one under way, or the next.
uint32 trials
string motion       # What is asked for, such as flexion+fist.
string[] names      # The joints.
float64[] position  # Degrees.
float64[] target    # Degrees.
float64 tolerance   # Degrees.
float32 progress    # Share of the dwell, or of the correct decisions, that is done.
string outcome      # Of the previous trial: completed or timeout.
