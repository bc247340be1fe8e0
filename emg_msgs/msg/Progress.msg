string node
uint64 samples  # The node has nothing left to do for this many samples.
float32 lead    # Seconds of signal that the source may be ahead of it. 0: the usual.
