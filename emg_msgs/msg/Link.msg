# One end of a topic.

string topic
uint32 matched  # How many other ends it has found.
bool empty      # The topic is latched, and no message has passed this end yet.
