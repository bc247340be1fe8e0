# One finished trial of a reaching task. Places are as in TaskState.

Tick tick            # Of its last sample.
uint64 first_sample
string task          # helicopter, arm or fitts.
string player
string session       # Tells one run from another.
string stage         # learning or retention.
uint32 set           # From 1.
uint32 cycle         # In this set, from 1.
uint32 trial         # In this set, from 1.
uint32 target_number # From 1.
bool novel           # A target that was never practised, or the turned hand.
float64[2] target
float64 distance     # From the start to the target's centre.
float64 width        # The target's diameter.
string outcome       # reached, timeout or knocked.
float64 seconds      # Until the last entry into the target. Dwell and pauses do not count.
float64 paused       # Seconds for which the signal was in doubt, or the task stopped.
float64 shortest     # Length of the shortest path to the target.
float64 travelled    # Length of the path taken.
uint32 overshoots    # How often the cursor left the target again.
float32[] path       # x, y at each tick.
uint16 channels
float32[] inputs     # Velocity.inputs at each tick.
