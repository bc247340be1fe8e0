# Goals for a tendon-driven hand, in the order of the joints and motors in its hand file.

Tick tick
bool holding  # The goals are frozen; tick.doubt says why.
string grasp  # Empty while selecting.
float64 sigma
float64 xi
float64[] joint_position   # rad.
float64[] motor_position   # rad: H times joint_position.
float64[] motor_stiffness  # N m/rad: the diagonal of K_m.
