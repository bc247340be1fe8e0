"""Follows the wearer with no ROS. Start `myoros run decode --udp 127.0.0.1:5005` beside it."""

import json
import socket
import sys
from contextlib import suppress

TIMEOUT = 0.3  # Seconds. A rig that was killed sends no neutral message.

with socket.socket(type=socket.SOCK_DGRAM) as inbox, suppress(KeyboardInterrupt):
    inbox.bind(("127.0.0.1", int(sys.argv[1]) if sys.argv[1:] else 5005))
    inbox.settimeout(TIMEOUT)
    print(f"Listening on port {inbox.getsockname()[1]}", flush=True)
    shown = None
    while True:
        try:
            decision = json.loads(inbox.recv(65536))
        except TimeoutError:
            decision = {"hold": "nothing arrives", "accepted": "", "axes": {}}
        text = f"hold: {decision['hold']}" if decision["hold"] else decision["accepted"] or "none"
        if text != shown:
            print(shown := text, flush=True)
