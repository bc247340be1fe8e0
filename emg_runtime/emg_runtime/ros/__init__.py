"""What every node needs: its base class, the runner, topics and messages."""
