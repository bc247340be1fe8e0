# The channels of emg/raw.

string[] names  # Empty if they have none.
string layout   # ring, rings:COUNT, grid:ROWSxCOLUMNS, loose, or empty if it is not known.
