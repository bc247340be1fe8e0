# One node's report to the supervisor.

string run      # Tells the nodes of this run from those of another.
string node
Link[] publishes
Link[] subscribes
bool paces      # Reports on rig/progress, so a file source waits for it.
bool guarded    # Moves a robot, and serves ~/enable and ~/stop.
string hold     # Why a guarded node is holding. Empty if it is not.
bool latched    # Only enable ends the hold.
uint32 faults   # How often it has latched by itself.
bool ready      # It has heard rig/ready.
string veto     # Why the robot must not be enabled just now. Empty if it may be.
string summary  # A few words for the status line.
diagnostic_msgs/DiagnosticStatus[] checks
