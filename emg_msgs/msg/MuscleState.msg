# McKibben muscles and their joints. Lengths and stiffness come from the muscle's model.

builtin_interfaces/Time stamp
bool simulated         # False: the pressures are those that real valves are being asked for.
string[] muscles
float64[] pressure     # Pa above the atmosphere.
float64[] volts        # At each regulator's input. Empty if simulated.
float64[] contraction  # m.
float64 max_pressure   # Pa.
string[] joints
float64[] position     # m for a single muscle, rad for a pair.
float64[] stiffness    # N/m for a single muscle, N m/rad for a pair.
