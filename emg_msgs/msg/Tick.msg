# Where in the signal a result comes from. Each node passes on the tick of its input.

builtin_interfaces/Time stamp  # Of the newest sample used.
uint64 sample   # Index of that sample.
uint32 hop      # Samples from this result to the next.
float64 rate    # Hz.
float32 period  # Wall seconds within which the next result is due.
string origin   # live, replayed or simulated.
bool gap        # The signal broke since the previous result.
string doubt    # Why there is no result at this tick. Empty if there is one.
string profile  # Digest of the profile in use; see ActiveProfile.
