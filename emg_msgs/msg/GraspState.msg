# Published when a field changes.

Tick tick
string state  # selecting, or the name of the active grasp.
bool armed    # The gesture that selected the grasp has ended, so the hand may close.
bool closed   # The commanded closure is too large for the grasp to change.
