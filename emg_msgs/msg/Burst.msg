# One burst of the envelope, published when it has ended or has gone on for too long.

Tick tick
uint64 first        # Index of the sample at which it crossed the threshold.
float32 rate        # Hz of the envelope and the curves.
float32[] envelope  # Above the resting level, in the profile's unit.
float32 threshold   # Likewise.
float32[] fits      # Three curves as long as the envelope: exponential, Gaussian, rational.
float32[] r_squared # Of each. Both are empty if the burst never ended.
string name         # The best class.
float32 confidence  # 0 to 1.
string rejection    # Why the burst commands nothing. Empty if it was accepted.
