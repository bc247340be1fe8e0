# The newest reading of each servo. NaN where none has been read yet.

builtin_interfaces/Time stamp
string[] names
uint8[] ids
float32[] position     # rad from the tendon's zero.
float32[] load         # Share of the stall torque, signed.
float32[] temperature  # Degrees Celsius.
float32[] voltage      # V.
string[] errors        # Empty if the servo is well.
