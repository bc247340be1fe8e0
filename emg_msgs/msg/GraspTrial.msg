# One attempt at an object in the physics twin, published when it ends. Always simulated.

builtin_interfaces/Time stamp
string object
string grasp
bool lifted    # It left its stand.
bool held      # It stayed in the hand, clear of all else, until it was lowered.
bool released  # The hand let go when it was time to.
bool crushed
float32 peak_force  # N of grip.
