Tick tick
