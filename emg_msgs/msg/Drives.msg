# Neural drives: 0 at rest, 1 at the effort shown in calibration.

Tick tick
float64 flexor
float64 extensor
