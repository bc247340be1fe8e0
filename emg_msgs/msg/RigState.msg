string run
bool ready       # Every node is connected, so the source may start.
string[] pacers  # The nodes that a file source waits for.
string hold      # Why the robot is holding. Empty if it is not.
bool latched     # Only enable ends the hold.
string summary   # The status line.
