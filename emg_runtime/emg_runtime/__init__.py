"""What every myoros node needs: the runner, topics, the watchdog and errors."""
