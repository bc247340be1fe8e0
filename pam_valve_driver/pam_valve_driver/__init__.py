"""From gestures to the pressures and valves of McKibben muscles."""
