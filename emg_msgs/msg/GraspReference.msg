Tick tick
string grasp   # Empty while selecting.
float64 sigma  # Closure: 0 open, 1 closed.
float64 xi     # Stiffness: 0 soft, 1 stiff.
