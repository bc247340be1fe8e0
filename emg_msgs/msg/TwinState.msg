# What the physics twin's hand is doing to its object. Always simulated.

builtin_interfaces/Time stamp
string object           # Empty while there is none.
string step             # Of the sequence that carries the hand.
float32 grip_force      # N: half the sum of the hand's normal forces on the object.
float32 crushing_force  # N. 0 if the object cannot be crushed.
float32 height          # m above where it stood.
bool lifted
bool held
bool released
bool crushed
