# One end of a topic.

string topic
uint32 matched  # How many other ends it has found.
