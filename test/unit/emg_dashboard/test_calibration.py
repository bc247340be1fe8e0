"""The cores behind the dashboard's pages, its guard, and the reports."""

import asyncio
from dataclasses import replace
from itertools import groupby

import numpy as np
import pytest

from emg_dashboard.calibration.prompter import Prompter
from emg_dashboard.calibration.signal_check import SignalCheck
from emg_dashboard.exercises import CLOSURE, STIFFNESS, Attempt
from emg_dashboard.gate import Gate
from emg_dashboard.gestures import instruction, picture
from emg_dashboard.library import Library
from emg_dashboard.reports import write_evaluation_report
from emg_driver.protocol import Step, load_protocol
from emg_driver.sim.forearm import GESTURES, Forearm
from emg_processing.learning.evaluation import evaluate
from emg_processing.learning.review import review
from emg_processing.learning.training import train
from emg_runtime.recording import Recording
from emg_runtime.samples import Cue, Stream

RATE = 500


def test_protocols_never_number_a_cue_twice():
    cues = [step.cue for step in load_protocol("meattini", "rest", "maximal", "cycles")]
    assert len(set(cues)) == len(cues)
    assert sum(step.seconds for step in load_protocol("quick")) == 56 + 20
    assert load_protocol("quick")[-1].cue.purpose == load_protocol("movements")[-1].cue.purpose


def test_every_simulated_gesture_has_a_picture_and_words():
    assert len({picture(name) for name in GESTURES} - {""}) == len(GESTURES)
    assert all(map(instruction, GESTURES))
    assert picture("<script>") == instruction("<script>") == ""


def prompted(actions):
    """Each cue's name and how long it was shown, with actions at given tenths of a second."""
    prompter = Prompter([Step(Cue(name, 1), 1.0) for name in ("fist", "neutral", "open")])
    names = []
    for tenth in range(200):
        if tenth in actions:
            getattr(prompter, actions[tenth])()
        prompter.advance(tenth * 0.125)
        if not prompter.finished:
            names.append(prompter.step.cue.name)
    return [(name, len(list(own)) / 8) for name, own in groupby(names)]


def test_prompter():
    whole = [("", 2), ("fist", 1), ("neutral", 1), ("open", 1)]
    assert prompted({}) == whole
    assert prompted({0: "redo"}) == whole
    assert prompted({20: "pause", 28: "resume"}) == [("", 2), ("fist", 0.5), ("", 3), *whole[1:]]
    assert prompted({28: "redo"}) == [*whole[:2], ("neutral", 0.5), *whole]
    assert prompted({36: "pause", 40: "redo"}) == [*whole[:3], ("open", 0.5), ("", 2.5), whole[3]]


def test_signal_check_names_the_electrode():
    check, well = SignalCheck(), ["ok"] * 4
    assert check.update(well, [1, 1, 1, 1])[0].kind == ""
    assert check.update(well, [9, 1.1, 9, 9])[0].text.startswith("Electrode 2: no answer")
    assert check.update(well, [9, 3, 9, 9])[0].kind == "good"
    hum, flat = check.update(["mains", "ok", "flat", "mains"], [1, 1, 0, 1])
    assert hum.text.startswith("Electrodes 1, 4: mains") and flat.text.startswith("Electrode 3")


def reviewed(made=lambda cue: cue.name, protocols=("quick",), effort=0.5):
    """The review of a simulated wearer who reacts 0.6 s late, and makes `made(cue)`."""
    forearm, cues = Forearm(RATE, 8), []
    pieces = [forearm.contract(int(0.6 * RATE), "neutral", 0, 0)]
    for step in load_protocol(*protocols):
        cues.append((sum(map(len, pieces[1:])), step.cue))
        count = int(step.seconds * RATE)
        pieces.append(forearm.contract(count, made(step.cue), step.cue.effort or effort, 0))
    recording = Recording("simulated", np.concatenate(pieces), Stream(RATE, 8, "V"), cues=cues)
    return review(recording, train([recording]))


def test_review_forgives_a_late_wearer_and_warns_a_straining_one():
    result = reviewed(protocols=("quick", "maximal"), effort=0.95)
    assert result.accuracy > 0.95 and not result.odd
    (advice,) = result.advice
    assert advice.startswith("fist took") and "of your maximum" in advice


def test_review_holds_out_repetitions():
    slip = Cue("pinch", 2)
    result = reviewed(lambda cue: "supination" if cue == slip else cue.name)
    assert result.odd == [slip] and result.repetitions[slip] < 0.2
    assert result.advice[0].startswith("Repetition 2 of pinch")


def test_review_names_gestures_that_look_alike():
    result = reviewed(lambda cue: "fist" if cue.name == "pinch" else cue.name)
    assert result.accuracy < 0.9
    assert any("look alike" in it and "pinch" in it and "fist" in it for it in result.advice)


@pytest.mark.parametrize("exercise", [CLOSURE, STIFFNESS])
def test_exercise_scores(exercise):
    def attempt(offset):
        made = Attempt(exercise)
        while not made.finished:
            made.add(exercise.goal(made.now + 0.05) + offset(made.now), 0.05)
        return made

    assert attempt(lambda now: 0.05).score == 1
    assert attempt(lambda now: 0.2).score == 0
    assert attempt(lambda now: 0.2).rms_error == pytest.approx(0.2)
    assert attempt(lambda now: float(now < 2.5)).score == 1
    assert 0.3 < attempt(lambda now: float(now > 13)).score < 0.7


@pytest.mark.parametrize("name", ["../../x", "/etc/x", "-rf", "", ".", "a\0b", "字" * 500])
def test_names_stay_in_the_folder_and_replace_nothing(tmp_path, name):
    (first := Library(tmp_path).new_profile(name)).touch()
    second = Library(tmp_path).new_profile(name)
    assert first.parent == second.parent == tmp_path and not second.exists()
    assert first.name[0] not in "-."


def through(gate, query="", **headers):
    sent = []

    async def send(message):
        sent.append(message)

    pairs = [(key.replace("_", "-").encode(), it.encode()) for key, it in headers.items()]
    scope = {"type": "http", "headers": pairs, "query_string": query.encode()}
    asyncio.run(gate(scope, None, send))
    return sent[0]["status"], {key.decode(): it.decode() for key, it in sent[0]["headers"]}


async def page(scope, receive, send):
    await send({"type": "http.response.start", "status": 200, "headers": []})


@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({"host": "localhost:8080", "origin": "http://localhost:8080"}, 200),
        ({"host": "[::1]:9000"}, 200),
        (
            {"host": "127.0.0.1:80", "sec_fetch_site": "cross-site", "sec_fetch_dest": "document"},
            200,
        ),
        ({"host": "127.0.0.1:80", "sec_fetch_site": "cross-site", "sec_fetch_dest": "image"}, 403),
        ({"host": "localhost:8080", "origin": "http://localhost:8081"}, 403),
        ({"host": "localhost:8080", "origin": "null"}, 403),
        ({"host": "other.invalid:8080", "origin": "http://other.invalid:8080"}, 403),
        ({"host": "127.0.0.1.other.invalid"}, 403),
        ({}, 403),
    ],
)
def test_gate(headers, status):
    found, replied = through(Gate(page, "127.0.0.1"), **headers)
    assert found == status and "frame-ancestors 'none'" in replied["content-security-policy"]


def test_gate_wants_the_key_on_a_network():
    gate, host = Gate(page, "0.0.0.0", "secret"), "192.0.2.7:8080"
    assert through(gate, host=host)[0] == through(gate, "key=sécret", host=host)[0] == 403
    cookie = through(gate, "key=secret", host=host)[1]["set-cookie"].partition(";")[0]
    assert through(gate, host=host, cookie=cookie)[0] == 200
    assert through(gate, host="other.invalid", cookie=cookie)[0] == 403


def test_a_report_keeps_names_as_text(tmp_path, performance, profile):
    result, name = evaluate([performance], profile), r"<script>$\oops{$</script>"
    renamed = lambda it: name if it == "fist" else it  # noqa: E731
    result = replace(
        result,
        classes=list(map(renamed, result.classes)),
        per_class={renamed(key): share for key, share in result.per_class.items()},
    )
    write_evaluation_report(result, path := tmp_path / "report.html")
    text = path.read_text()
    assert "&lt;script&gt;" in text and "<script" not in text and "://" not in text
    assert f"{result.accuracy:.1%}" in text and "is simulated" in text
    assert text.count('src="data:image/svg+xml') == 2
