Tick tick
string name         # The best class for this window alone. Empty while tick.doubt is set.
float32 confidence  # 0 to 1.
bool rejected       # The window looks like nothing that was taught.
string accepted     # The gesture after rejection and smoothing. Empty if none.
float32[] scores    # Confidence in each class, in the order of ActiveProfile.classes.
