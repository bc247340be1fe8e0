# A reaching task as its player sees it. Places are (right, forward) from the start: metres for
# the arm, half screen heights otherwise.

Tick tick
string task         # helicopter, arm or fitts.
string player
string stage        # learning or retention.
string phase        # rest, waiting (for the rival or the arm), reach, break (between sets) or done.
string hold         # Why the task is paused. Empty if it is not.
uint32 set          # From 1.
uint32 last_set
uint32 trial        # In this set, from 1: the one under way, or the next.
uint32 trials       # Of a set. 0 if the set ends by time.
float32 seconds     # While reaching, since the target appeared; otherwise, of rest still to come.
float64[2] position
float64[2] target
float64[2] aim      # The next point on a clear way to the target.
float64 radius      # Of the target.
float32[] places    # Every target of this set that the player may know: x, y, x, y, ...
float32 dwell       # Share of the time that the cursor must stay in the target.
bool turned         # The robot's palm faces the start.
string outcome      # Of the previous trial; see Trial.
float32 last_seconds
uint32 score
string rival        # The other player. Empty if none is in sight.
float64[2] rival_position
uint32 rival_score
