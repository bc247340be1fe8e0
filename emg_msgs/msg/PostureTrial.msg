# One finished trial of Target Achievement Control or of the Motion Test. NaN: does not apply.

Tick tick
string task  # tac or motion.
string player
uint32 trial
string motion
bool completed
float64 completion_seconds
float64 selection_seconds
float64 path_efficiency  # 0 to 1.
float64 accuracy         # 0 to 1.
