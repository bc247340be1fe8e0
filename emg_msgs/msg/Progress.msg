string node
uint64 samples  # The node has nothing left to do for this many samples.
