# An event of the engagement machine. It holds from the decision at `sample` on.

uint64 sample
string kind   # stop, enable, start, gesture, resume, restored or checkpoint; see docs/topics.md.
string state  # After the event: stopped, relaxing or engaged.
string data   # JSON. For resume, where the robot is. For checkpoint, all that is remembered.
