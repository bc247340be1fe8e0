# Steers the simulated wearer.

string gesture        # Empty: return to the script.
float32 effort        # Share of maximal contraction, 0 to 1.
float32 cocontraction # 0 to 1.
