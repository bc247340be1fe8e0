"""A study file: who takes part, in how many visits, under which conditions and in which order."""

from dataclasses import dataclass
from pathlib import Path

from emg_runtime.documents.schema import TEXT, list_of, load_document, record
from emg_runtime.errors import UserError
from emg_runtime.labels import Labels

_NAME = {"type": ["string", "integer"], "minLength": 1}
_SCHEMA = record(
    {
        "wearers": list_of(_NAME, 1),
        "conditions": list_of({"anyOf": [_NAME, record({"name": _NAME}, {"method": TEXT})]}, 1),
    },
    {"visits": {"type": "integer", "minimum": 1, "maximum": 100}},
)


@dataclass(frozen=True)
class Design:
    wearers: list[str]
    visits: list[str]
    conditions: list[str]
    methods: dict[str, str]  # The decoder that a calibration trains, for conditions that name one.

    def runs(self, wearer: str) -> list[Labels]:
        """All that one wearer does, in order. Empty for someone who takes no part."""
        if wearer not in self.wearers:
            return []
        orders, place = williams(len(self.conditions)), self.wearers.index(wearer)
        return [
            Labels(wearer, visit, self.conditions[at])
            for number, visit in enumerate(self.visits)
            for at in orders[(place + number) % len(orders)]
        ]


def williams(count: int) -> list[list[int]]:
    """Orders in which each condition takes each place, and follows each other, equally often.

    >>> williams(2)
    [[0, 1], [1, 0]]
    """
    first = [(at + 1) // 2 if at % 2 else -at // 2 for at in range(count)]
    rows = [[(it + shift) % count for it in first] for shift in range(count)]
    return [it for row in rows for it in (row, row[::-1])] if count % 2 else rows


def load_design(path: Path) -> Design:
    """Read and check a study file."""
    body = load_document(path, "study", 1, _SCHEMA)
    entries = [it if isinstance(it, dict) else {"name": it} for it in body["conditions"]]
    wearers = [Labels(str(it)).checked().wearer for it in body["wearers"]]
    conditions = [Labels(condition=str(it["name"])).checked().condition for it in entries]
    for kind, names in (("wearers", wearers), ("conditions", conditions)):
        if len({it.casefold() for it in names if it}) < len(names):
            raise UserError(f"{path}: two {kind} have one name, or one has none. Name each once.")
    return Design(
        wearers,
        [str(number + 1) for number in range(body.get("visits", 1))],
        conditions,
        {
            name: it["method"]
            for name, it in zip(conditions, entries, strict=True)
            if "method" in it
        },
    )
