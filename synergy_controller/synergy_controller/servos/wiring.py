"""The servo file: which servo pulls which tendon of one built hand, and where its zero is."""

from dataclasses import asdict, dataclass
from pathlib import Path

import yaml

from emg_runtime.documents import schema as doc
from emg_runtime.documents.files import write_atomically
from emg_runtime.errors import UserError
from synergy_controller.hand import Hand

HOW_TO_ZERO = "myoros servos zero PORT -o servos.yaml"
_VERSION = 1
_TENDON = doc.record(
    {
        "id": {"type": "integer", "minimum": 0, "maximum": 252},
        "zero": {"type": "integer", "minimum": -(2**21), "maximum": 2**21},
        "sign": {"enum": [1, -1]},
    }
)
_SCHEMA = doc.record(
    {
        "port": doc.TEXT,
        "baud": doc.COUNT | {"maximum": 4_500_000},
        "protocol": {"enum": [1, 2]},
        "tendons": doc.map_of(_TENDON),
    }
)


@dataclass(frozen=True)
class Tendon:
    id: int
    zero: int  # Ticks at which the tendon is taut with every joint at 0.
    sign: int  # 1 if more ticks pull the tendon in.


@dataclass(frozen=True)
class Wiring:
    port: str
    baud: int
    protocol: int
    tendons: dict[str, Tendon]  # In the order of the hand's motors.

    def save(self, path: Path) -> None:
        with write_atomically(path, "w") as file:
            document = {"format": "myoros-servos", "version": _VERSION, **asdict(self)}
            yaml.safe_dump(document, file, sort_keys=False, default_flow_style=None)


def load_wiring(name: str, hand: Hand) -> Wiring:
    if not name:
        raise UserError(
            f"Real servos need a servo file. Make one with `{HOW_TO_ZERO}`, then pass "
            "--set servos=servos.yaml"
        )
    path = Path(name).expanduser()
    file = doc.load_document(path, "servos", _VERSION, _SCHEMA)
    if odd := set(file["tendons"]) ^ set(hand.motors):
        raise UserError(
            f"{path} is for another hand: only one of them has the tendon {min(odd)}. "
            f"Zero this hand: {HOW_TO_ZERO} --hand HAND"
        )
    tendons = {
        motor: Tendon(**{key: int(it) for key, it in file["tendons"][motor].items()})
        for motor in hand.motors
    }
    if len({tendon.id for tendon in tendons.values()}) < len(tendons):
        raise UserError(f"{path} gives two tendons the same servo id. Give each its own.")
    return Wiring(file["port"], int(file["baud"]), int(file["protocol"]), tendons)
