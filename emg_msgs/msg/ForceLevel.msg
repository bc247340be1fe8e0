# Quasi-tension, and what the present contraction means. Empty while tick.doubt is set.

Tick tick
float32[] tension  # Of each channel. 1 is 70 % of its maximal contraction.
float32 threshold  # A contraction is the mean tension staying above this.
float32 seconds    # How long it has stayed there.
string movement    # Empty before the onset, and during a co-contraction.
string level       # low, medium or high. Empty before the onset, and during a movement.
float32 force      # N that the level stands for.
