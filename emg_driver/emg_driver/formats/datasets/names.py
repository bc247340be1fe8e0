"""The class of each file of a folder, from its path."""

import re
from collections.abc import Sequence
from pathlib import PurePath

from emg_driver.formats.columns import fold
from emg_runtime.channels import listed
from emg_runtime.recording import is_rest

FOLDERS, NAMES = "folders", "names"  # Values of --labels.
_ALONE = r"(?<![^\W_])"
_CLASS_NUMBER = re.compile(rf"(?i){_ALONE}(?:c|g|class|gesture|label|motion|movement)[ _-]?(\d+)")
_PERSON = re.compile(rf"(?i){_ALONE}(?:s|p|sub|subj|subject|participant|user)[ _-]?\d+")
_NO_CLASS = re.compile(
    rf"(?i){_ALONE}(?:(?:r|t|e|a|rep|repetition|take|trial|run|ses|session|day|set|part)[ _-]?\d+"
    r"|\d{4}-\d\d-\d\d(?:[T _-]\d\d(?:[-_.:]?\d\d){1,2})?|\d{6,}"
    r"|(?:s?emg|raw|data|rec|recording|log|signal|file|task|train|training|test|testing)\d*)"
    r"(?![^\W_])"
)
_TAKE = re.compile(r"\(?\d+\)?$")
_BODY = ("hand", "wrist", "finger", "thumb")  # Part of a class's name, even if all have it.
_GESTURES = {"fist", "open", "close", "flexion", "extension", "pinch", "rest", "neutral", "relax"}


def classes_of(paths: Sequence[PurePath], level: str, notes: list[str]) -> list[str] | None:
    """One for each of these relative paths, or None. `level` is FOLDERS, NAMES or empty."""
    depth = max(len(it.parts) for it in paths) - 1
    stems = [it.stem for it in paths]
    folders = [
        [it.parts[-1 - up] if len(it.parts) > up else "" for it in paths]
        for up in range(1, depth + 1)
    ]
    levels = [] if level == FOLDERS else [(NAMES, _classes(stems, True))]
    levels += [] if level == NAMES else [(FOLDERS, _classes(it, False)) for it in folders]
    varying = [(kind, it) for kind, it in levels if len({*map(fold, it)} - {""}) > 1]
    if level and not varying:  # The user says that these numbers are classes.
        return stems if level == NAMES or not folders else folders[0]
    known = [(kind, it) for kind, it in varying if any(map(_is_gesture, it))]
    fitting = known or varying
    if not fitting:
        return None
    kind, classes = min(fitting, key=lambda it: len(set(it[1])))
    # Names such as fist/fist_a.csv only divide the classes further.
    agree = all(len(set(zip(it, classes, strict=True))) == len(set(it)) for _, it in fitting)
    if not agree and not level:
        choices = " or ".join(f"the {kind} ({listed(sorted(set(it)), 4)})" for kind, it in fitting)
        notes.append(f"The classes may be {choices}. Pass --labels {FOLDERS} or --labels {NAMES}.")
        return None
    kind, classes = (kind, classes) if agree else fitting[0]
    notes.append(
        f"The classes were taken from the files' {kind}: {listed(sorted({*classes} - {''}), 8)}. "
        f"--labels {FOLDERS}, {NAMES} or none changes that."
    )
    return classes


def person_in(path: PurePath) -> str:
    """Such as `S1` or `sub-02`. Empty if there is none."""
    return found[0] if (found := _PERSON.search(str(path))) else ""


def _is_gesture(name: str) -> bool:
    return is_rest(name) or not _GESTURES.isdisjoint(fold(name).split("_"))


def _classes(names: list[str], are_files: bool) -> list[str]:
    numbers = [_CLASS_NUMBER.search(name) for name in names]
    if all(numbers) and len(set(found := [str(int(it[1])) for it in numbers if it])) > 1:
        return found
    words = [_words(name, are_files) for name in names]
    for end in (0, -1):
        while all(len(it) > 1 for it in words) and len({fold(it[end]) for it in words}) == 1:
            if fold(words[0][end]) in _BODY:
                break
            words = [it[1:] if end == 0 else it[:-1] for it in words]
    return ["_".join(it) for it in words]


def _words(name: str, is_file: bool) -> list[str]:
    text = _NO_CLASS.sub(" ", _PERSON.sub(" ", name)).strip(" _-.")
    if is_file:
        text = _TAKE.sub("", text)
    text = re.sub(r"^\d+[ _.-]+(?=[^\W\d])", "", text)
    return re.findall(r"[^\s_.-]+", text)
