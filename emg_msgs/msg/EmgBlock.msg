# Consecutive samples of every channel.

builtin_interfaces/Time stamp  # Of the newest sample.
uint64 first       # Index of the first sample. Indices count delivered samples, from 0.
float64 rate       # Hz.
uint16 channels
string unit        # V, mV, uV, counts, or empty if unknown.
string kind        # raw, or envelope for a sensor's own envelope. Empty means raw.
string origin      # live, replayed or simulated. Empty means live.
bool gap           # Samples were lost, or a new trial began, just before this block.
uint64 lost        # How many were lost there, if known.
bool late          # Too old to act on. Late samples are recorded but never decoded.
float32 speed      # Sample time per wall time. 0 means 1.
float32[] samples  # Every channel of the first sample, then of the next.
