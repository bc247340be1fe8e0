"""The folder in which the dashboard keeps each wearer's recordings, profiles and scores."""

import json
import shutil
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from emg_processing.profile import digest_of
from emg_runtime.documents.files import write_atomically
from emg_runtime.errors import UserError
from emg_runtime.labels import WEARERS, Labels, file_name, new_bag, new_path, wearer_folder

_IN_USE, _LAST, _SCORES = "in_use.json", "last_wearer.json", "scores.jsonl"


class Score(NamedTuple):
    time: float  # Unix time.
    exercise: str
    score: float
    rms_error: float
    simulated: bool
    visit: str = ""
    condition: str = ""


class Library:
    """One wearer's part of the folder `root`. With no wearer, what lies in `root` itself."""

    def __init__(self, root: Path, wearer: str = "") -> None:
        self.root, self.wearer, self.folder = root, wearer, wearer_folder(root, wearer)

    def wearers(self) -> list[str]:
        folders = (self.root / WEARERS).glob("[!.]*")
        return sorted((it.name for it in folders if it.is_dir()), key=str.casefold)

    def everyone(self) -> list["Library"]:
        """This one first."""
        names = dict.fromkeys([self.wearer, "", *self.wearers()])
        return [Library(self.root, name) for name in names]

    def new_bag(self, name: str) -> Path:
        return new_bag(self.folder, name)

    def new_profile(self, name: str) -> Path:
        return new_path(self.folder, file_name(name), ".profile")

    def bags(self) -> list[Path]:
        return newest_first({file.parent for file in self.folder.glob("*/*.mcap")})

    def profiles(self) -> list[Path]:
        return newest_first({file for file in self.folder.glob("*.profile") if file.is_file()})

    def find_profile(self, digest: str) -> Path | None:
        return next((it for it in self.profiles() if has_digest(it, digest)), None)

    def note_in_use(self, profile: Path | None, condition: str) -> None:
        """Remember it as the wearer's latest, and as that of the condition."""
        name = ""
        if profile:  # Relative where it can be, so that the folder may move.
            inside = profile.is_relative_to(self.root)
            name = str(profile.relative_to(self.root) if inside else profile)
        _write(self.folder / _IN_USE, _read(self.folder / _IN_USE) | {"": name, condition: name})

    def usual_profile(self, condition: str = "") -> Path | None:
        """The one last used in this condition, or else the last used, or else the newest."""
        used = _read(self.folder / _IN_USE)
        paths = [self.root / used[it] for it in (condition, "") if used.get(it)]
        return next((it for it in [*paths, *self.profiles()] if it.is_file()), None)

    def note_labels(self, labels: Labels) -> None:
        _write(self.root / _LAST, labels._asdict())
        wearer_folder(self.root, labels.wearer).mkdir(parents=True, exist_ok=True)

    def last_labels(self) -> Labels:
        last = _read(self.root / _LAST)
        labels = Labels(*(last.get(it, "") for it in Labels._fields))
        return labels if labels.wearer in self.wearers() else Labels()

    def add_score(self, score: Score) -> None:
        self.folder.mkdir(parents=True, exist_ok=True)
        with (self.folder / _SCORES).open("a", encoding="utf-8") as file:
            file.write(f"\n{json.dumps(score._asdict())}")  # A torn line spoils no other.

    def scores(self) -> list[Score]:
        scores = []
        with suppress(FileNotFoundError):
            for line in (self.folder / _SCORES).read_bytes().splitlines():
                with suppress(ValueError, TypeError):
                    it = Score(**json.loads(line))
                    scores.append(it._replace(time=float(it.time), score=float(it.score)))
        return scores


def rename_bag(bag: Path, name: str) -> Path:
    new = bag.with_name(file_name(name))
    if not any(map(str.isalnum, name)) or (new != bag and (new.exists() or new.name == WEARERS)):
        raise UserError(f"The name {name!r} is empty or taken. Choose another.")
    return bag.rename(new)


def delete_bag(bag: Path) -> None:
    """Of a link, only the link."""
    if bag.is_symlink():
        bag.unlink()
    else:
        shutil.rmtree(bag)


def has_digest(profile: Path, digest: str) -> bool:
    try:
        return digest_of(profile.read_bytes()) == digest
    except OSError:
        return False


def minutes(seconds: float) -> str:
    whole, rest = divmod(round(seconds), 60)
    return f"{whole} min {rest} s".removeprefix("0 min ").removesuffix(" 0 s")


def newest_first(paths: set[Path]) -> list[Path]:
    """A bag is as old as its last storage file, whatever is put beside that later."""

    def age(path: Path) -> float:
        try:
            return max(it.stat().st_mtime for it in [*path.glob("*.mcap")] or [path])
        except OSError:
            return 0.0

    return sorted(paths, key=age, reverse=True)


def _read(path: Path) -> dict[str, str]:
    """A note that is missing or damaged is only a convenience lost."""
    try:
        return {key: it for key, it in json.loads(path.read_bytes()).items() if isinstance(it, str)}
    except (OSError, ValueError, AttributeError):
        return {}


def _write(path: Path, note: dict[str, Any]) -> None:
    with suppress(OSError, UserError):
        path.parent.mkdir(parents=True, exist_ok=True)
        with write_atomically(path, "w") as file:
            json.dump(note, file)
