"""Capitalised classes select and release a grasp."""

from types import SimpleNamespace

from grasp_fsm.machine import GraspMachine
from grasp_fsm.settings import INCREMENTAL, SELECTING, GraspSettings


def test_classes_count_in_any_letter_case():
    classes, settings = ("Rest", "Fist", "OPEN"), GraspSettings(law=INCREMENTAL)
    assert not settings.selects_nothing(classes) and not settings.cannot_release(classes)
    machine = GraspMachine(settings)
    machine.follow_profile(
        SimpleNamespace(classes=classes, drive_classes=classes[1:], drives=True, wake="")
    )
    for gesture, drives, state in [
        ("Rest", (0, 0), SELECTING),
        ("Fist", (0.5, 0), "power"),
        ("Rest", (0, 0), "power"),
        ("OPEN", (0, 0.5), SELECTING),
    ]:
        for _ in range(120):
            machine.step(gesture, drives, 0.025)
        assert machine.grasp.state == state
