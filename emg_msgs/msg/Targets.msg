# What the wearer did or aimed at, such as a glove's readings. Row 0 lies at sample 0 of emg/raw.

uint64 first      # Index of the first row.
float64 rate      # Hz.
string[] names
float32[] values  # Every target of the first row, then of the next.
