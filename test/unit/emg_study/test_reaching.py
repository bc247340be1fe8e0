"""The reaching tasks' rules, and their analysis on cases with known answers."""

import csv
import io
from types import SimpleNamespace

import numpy as np
import pytest
from scipy import stats

from arm_controller.poses import limited
from emg_runtime.errors import UserError
from emg_study.reaching import measures, synergies
from emg_study.reaching.arenas import Screen, Table
from emg_study.reaching.contest import Contest
from emg_study.reaching.targets import Schedule, TaskSettings
from emg_study.reaching.task import Task
from emg_study.reaching.trials import Trial, renumber, write_csv
from emg_study.report import reaching_sections

STEP, NO_INPUTS = 0.01, np.empty(0)


def targets(task, number=1, **settings):
    return list(Schedule(task, TaskSettings(**settings)).targets(number))


def test_the_helicopter_has_the_papers_schedule():
    assert len(Schedule("helicopter", TaskSettings()).sets) == 12
    shown = targets("helicopter")
    cycles = np.reshape([it.number for it in shown], (25, 4))
    assert (np.sort(cycles) == [1, 2, 3, 4]).all() and len(np.unique(cycles, axis=0)) > 5
    assert len({tuple(np.sign(it.place)) for it in shown}) == 4
    old = {it.number: complex(*it.place) for it in shown}
    tested = targets("helicopter", stage="retention")
    assert [it.novel for it in tested] == ([False] * 4 + [True] * 4) * 5
    for it in tested:
        turn = np.angle(complex(*it.place) / old[(it.number - 1) % 4 + 1], deg=True)
        assert turn == pytest.approx(45 * it.novel, abs=4)


def test_the_arm_has_eight_targets_on_a_semicircle_and_then_a_turned_hand():
    plain, turned = (targets("arm", number, stage="retention") for number in (1, 2))
    assert [it.novel for it in plain + turned] == [False] * 32 + [True] * 32
    places = [complex(*it.place) for it in sorted(plain[:8], key=lambda it: it.number)]
    np.testing.assert_allclose(np.angle(places), np.linspace(0, np.pi, 8))
    with pytest.raises(UserError, match="covers the start"):
        Schedule("fitts", TaskSettings(distances=[0.1], widths=[0.3]))


def test_a_task_times_its_trials_rests_and_breaks():
    settings = TaskSettings(sets=2, cycles=1, rest=1.0, set_rest=3.0)
    task = Task(Schedule("helicopter", settings), Screen(0.5), settings)
    results, phases = [], []
    while not task.over:
        phases.append(task.phase)
        task.pause(STEP)
        way = task.target.place / np.linalg.norm(task.target.place)
        results += filter(None, [task.step(STEP, way, NO_INPUTS)])
    assert [it.target.set for it in results] == [1] * 4 + [2] * 4
    for it in results:
        assert it.seconds == pytest.approx((np.linalg.norm(it.target.place) - 0.1) / 0.5, abs=STEP)
        assert it.shortest / it.travelled == pytest.approx(1, abs=0.01)
        assert it.paused == pytest.approx(it.seconds)
    assert phases.count("rest") * STEP == pytest.approx(7, abs=0.1)
    assert phases.count("break") * STEP == pytest.approx(3, abs=0.02)


def test_a_trial_that_starts_over_keeps_none_of_its_time_or_path():
    settings = TaskSettings(sets=1, cycles=1, rest=1.0)
    task = Task(Schedule("helicopter", settings), Screen(0.5), settings)
    target = task.target
    way = target.place / np.linalg.norm(target.place)
    assert not any(task.step(STEP, -way, NO_INPUTS) for _ in range(150))
    task.start_over()
    result = next(filter(None, (task.step(STEP, way, NO_INPUTS) for _ in range(1000))))
    assert result.target is target
    assert result.seconds == pytest.approx(result.shortest / 0.5, abs=STEP)


def test_the_arms_sets_end_after_25_minutes():
    settings = TaskSettings(timeout=55.0)
    task = Task(Schedule("arm", settings), Table(0.15), settings)
    seconds = 0
    while task.phase != "break":
        task.step(1.0, np.zeros(2), NO_INPUTS)
        seconds += 1
    assert 1500 <= seconds < 1560 and task.last.outcome == "timeout"


def test_a_fitts_trial_needs_its_dwell_and_counts_overshoots():
    settings = TaskSettings(rest=0.0, distances=[0.5], widths=[0.2])
    task = Task(Schedule("fitts", settings), Screen(1.0, dwell=1.0), settings)
    task.step(STEP, np.zeros(2), NO_INPUTS, ready=False)
    assert task.phase == "waiting"
    way = task.target.place * 2
    for speed in [0] + [1] * 70 + [-1] * 15 + [0] * 90:  # Through it, and back into it.
        assert not task.last
        if task.step(STEP, speed * way, NO_INPUTS):
            break
    while not task.last:
        task.step(STEP, 0 * way, NO_INPUTS)
    assert (task.last.outcome, task.last.overshoots) == ("reached", 1)
    assert (task.last.seconds, task.last.travelled) == pytest.approx((0.8, 0.8), abs=0.011)


def slide(table, aim, speed, until=lambda: False):
    """Move the hand until the trial has an outcome. Returns it, and the path's length."""
    for step in range(2000):
        table.velocity = limited((aim() - table.position) / STEP, speed)
        table.position = table.position + table.velocity * STEP
        if (outcome := table.judge(np.zeros(2), STEP)) or until():
            return outcome, step * speed * STEP
    raise AssertionError("The hand got nowhere.")


@pytest.mark.parametrize("number", [1, 2])
def test_every_object_can_be_touched_and_left_standing(number):
    for target in targets("arm", number, stage="retention", cycles=1):
        table = Table(0.15)
        table.begin(target)
        outcome, travelled = slide(table, table.aim, 0.1)
        assert outcome == "reached" and 0.5 < table.shortest() / travelled < 1.01
        table.position = table.position + np.array([0, 0.002 if target.novel else -0.002])
        home = lambda table=table: np.linalg.norm(table.position) < 1e-6  # noqa: E731
        assert slide(table, table.way_back, 0.1, home)[0] == ""
        np.testing.assert_allclose(table.place, target.place, atol=1e-3)


@pytest.mark.parametrize(
    ("place", "turned", "speed", "outcome", "shortest"),
    [
        ((0, 0.16), False, 0.1, "reached", 0.123),
        ((0, 0.16), False, 0.2, "knocked", 0.123),
        ((0, 0.16), True, 0.05, "knocked", 0.2363),  # The back of the hand.
        ((0.16, 0), False, 0.05, "knocked", 0.1258),  # Its edge.
    ],
)
def test_only_a_gentle_palm_leaves_the_object_standing(place, turned, speed, outcome, shortest):
    table = Table(0.15)
    table.begin(SimpleNamespace(place=np.array(place, float), novel=turned))
    assert slide(table, lambda: 2 * np.array(place), speed)[0] == outcome
    assert table.shortest() == pytest.approx(shortest, abs=2e-4)


def test_rivals_start_together_and_the_faster_scores():
    contest = Contest()
    assert not contest.may_go_on((1, 1), 0.0)
    for trial, phase, allowed in [(1, "reach", False), (2, "rest", False), (2, "waiting", True)]:
        contest.hear(SimpleNamespace(set=1, trial=trial, phase=phase), 0.0)
        assert contest.may_go_on((1, 2), 1.0) == allowed
    assert not contest.may_go_on(None, 1.0) and contest.may_go_on((1, 9), 6.0)
    for trial, (own, other) in enumerate([(1.0, 2.0), (3.0, 2.0), (9.0, None), (2.0, 2.0)]):
        for seconds, is_own in [(own, True), (other, False)]:
            outcome = "reached" if seconds else "timeout"
            contest.note(
                SimpleNamespace(set=1, trial=trial, outcome=outcome, seconds=seconds), is_own
            )
    assert contest.scores == [2, 1]


T = np.arange(1.0, 1201)
TIMES = 19.9 * np.exp(-0.0205 * T) + 5.83 * np.exp(-0.000968 * T)
EFFICIENCIES = 1 - 0.338 * np.exp(-0.0181 * T) - 0.559 * np.exp(-0.000574 * T)


@pytest.mark.parametrize(
    ("curve", "values", "expected"),
    [
        (measures.two_decays, TIMES, measures.PUBLISHED_TIME),
        (measures.two_decays, 1 - EFFICIENCIES, measures.PUBLISHED_INEFFICIENCY),
        (
            measures.decay_and_line,
            20 * np.exp(-0.0176 * T) + 5.05 - 0.00277 * T,
            (20, 0.0176, 5.05, 0.00277),
        ),
        (
            measures.decay_and_line,
            0.363 * np.exp(-0.016 * T) + 0.531 - 0.000219 * T,
            (0.363, 0.016, 0.531, 0.000219),
        ),
    ],
)
def test_the_published_curves_are_recovered(curve, values, expected):
    fit = measures.fit_curve(curve, T, values)
    np.testing.assert_allclose(fit.values, expected, rtol=1e-4)
    assert fit.r_squared == pytest.approx(1)


def test_the_intervals_cover_the_truth_95_times_in_100():
    random, covered = np.random.default_rng(0), []
    for _ in range(100):
        fit = measures.fit_curve(measures.two_decays, T[::4], TIMES[::4] + random.normal(0, 1, 300))
        covered.append(np.abs(fit.values - measures.PUBLISHED_TIME) < fit.margins)
    assert 0.91 < np.mean(covered) < 0.985


def test_welchs_test_and_lines_agree_with_scipy():
    random = np.random.default_rng(0)
    a, b = random.normal(5, 1, 12), random.normal(6, 3, 30)
    theirs, ours = stats.ttest_ind(a, b, equal_var=False), measures.welch(a, b)
    assert ours == pytest.approx((theirs.statistic, theirs.df, theirs.pvalue))
    assert measures.welch(np.ones(3), np.ones(4)) is None
    line, fit = stats.linregress(T[:30], b), measures.fit_line(T[:30], b)
    assert (*fit.values, fit.r_squared) == pytest.approx(
        (line.slope, line.intercept, line.rvalue**2)
    )
    assert fit.margins[0] == pytest.approx(2.0484 * line.stderr, rel=1e-4)


def envelopes(degrees, ticks=200):
    """Two synergies of variance 9 and 1, turned by an angle."""
    phase, (c, s) = (
        np.arange(ticks) * 2 * np.pi / ticks,
        (np.cos(np.radians(degrees)), np.sin(np.radians(degrees))),
    )
    return 10 + np.column_stack([3 * np.sin(phase), np.cos(phase)]) @ [[c, s, 0, 0], [-s, c, 0, 0]]


def test_components_and_their_angle():
    shares, plain = measures.principal_components(envelopes(0))
    np.testing.assert_allclose(shares, [0.9, 0.1, 0, 0], atol=1e-9)
    turned = measures.principal_components(envelopes(25))[1]
    assert measures.component_angle(plain, turned) == pytest.approx(25)
    assert measures.component_angle(plain, -turned) == pytest.approx(25)


def test_mutual_information():
    halves = np.repeat([0.0, 1.0], 50)[:, None]
    quarters = np.repeat([0.0, 1, 2, 3], 25)[:, None]
    alternating = np.tile([0.0, 1.0], 50)[:, None]
    assert measures.mutual_information(halves, 3 * halves + 1) == pytest.approx(1)
    assert measures.mutual_information(halves, alternating) == pytest.approx(0, abs=1e-12)
    assert measures.mutual_information(halves, quarters) == pytest.approx(np.sqrt(0.5))
    assert measures.mutual_information(halves, 0 * halves) == 0


def trial(index, per_set=100, **changes):
    fields = {
        **{"task": "helicopter", "player": "ann", "origin": "live", "session": "a"},
        **{"stage": "learning", "set": index // per_set + 1, "cycle": index // 4 + 1, "number": 0},
        **{"target": index % 4 + 1, "novel": False, "target_x": 0.5, "target_y": 0.5},
        **{"distance": 0.7, "width": 0.1, "outcome": "reached", "seconds": 2.0, "paused": 0.0},
        **{"shortest": 0.6, "travelled": 1.0, "overshoots": 0, "first_sample": 0, "last_sample": 1},
        **{"path": np.array([[0, 0], [0.5, 0.5]]), "inputs": np.empty((0, 0))},
    }
    return Trial(**fields | changes)


def tables(trials):
    return {it.title.partition(": ")[2]: it.tables for it in reaching_sections(renumber(trials))}


def test_the_report_finds_the_published_study_again():
    trials = [
        trial(
            index,
            seconds=TIMES[index],
            travelled=0.6 / EFFICIENCIES[index],
            session=f"{index // 400}",
        )
        for index in range(1200)
    ]
    for index in range(40):  # As fast as set 8 on the old targets, and as set 5 on the new.
        novel = index // 4 % 2 == 1
        seconds = TIMES[450 if novel else 750] + 0.2 * (-1) ** index
        trials.append(trial(index, stage="retention", novel=novel, seconds=seconds, session="last"))
    found = tables(trials)
    rows = {tuple(row[:2]): row[2:] for row in found["learning"][0]}
    for name, expected in [
        ("Completion time, s", ["19.9", "0.0205", "5.83", "0.000968"]),
        ("Path efficiency", ["0.338", "0.0181", "0.559", "0.000574"]),
    ]:
        assert [cell.split()[0] for cell in rows[name, "two decays"][:4]] == expected
        assert rows[name, "decay and line"][-1] == "significant"
    verdicts = {tuple(row[:2]): row[-1] for row in found["retention and generalisation"][0]}
    old = [verdicts[f"set {number}", "retention"] for number in (7, 8, 9)]
    assert old == ["faster", "not shown to differ", "slower"]
    assert verdicts["set 5", "new targets"] == "not shown to differ"
    assert verdicts["retention", "new targets"] == "slower"


def test_no_learning_is_claimed_of_a_player_who_does_not_learn():
    times = np.random.default_rng(0).uniform(2, 4, 200)
    rows = tables([trial(index, seconds=it) for index, it in enumerate(times)])["learning"][0]
    assert {row[-1] for row in rows[1:]} == {"not shown", ""}


def test_two_players_synergies_converge_at_a_known_rate():
    trials = [trial(index, inputs=envelopes(0)) for index in range(40)]
    trials += [
        trial(index, player="bob", inputs=envelopes(40 - 3 * (index // 4 + 1)))
        for index in range(40)
    ]
    assert synergies.angles(renumber(trials))[0] == pytest.approx((1, 37))
    rows = {row[0]: row[1:] for row in tables(trials)["synergies"][0]}
    slope, intercept, _ = rows["Angle between components in degrees, over cycles"]
    assert (slope.split()[0], intercept.split()[0]) == ("-3", "40")
    assert float(rows["Mutual information, over trials to target 1"][0].split()[0]) > 0


def test_throughput_is_bits_over_seconds():
    trials = [
        trial(bits, task="fitts", distance=0.1 * (2**bits - 1), seconds=bits / 2.5)
        for bits in (1, 2, 3)
    ]
    row = tables([*trials, trial(4, task="fitts", outcome="timeout")])["throughput"][0][1]
    assert [cell.split()[0] for cell in row[1:4]] == ["75", "2.5", "0.4"] and row[-1] == "1.000"


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("count", [1, 2, 13])
@pytest.mark.parametrize("changes", [{}, {"outcome": "knocked"}, {"stage": "retention"}])
def test_a_short_or_odd_study_is_still_reported(count, changes):
    trials = [trial(index, inputs=np.ones((5, 3)), **changes) for index in range(count)]
    trials.append(trial(0, origin="simulated", task="fitts", player="$\\x$", **changes))
    sections = reaching_sections(renumber(trials))
    assert sections[0].title == "Helicopter task: results"
    assert sections[-1].title.startswith("Fitts' law task (simulated)")
    assert "nan" not in str([it.tables for it in sections])


def test_the_csv_is_tidy_and_safe():
    file = io.StringIO()
    write_csv(renumber([trial(0, player="=cmd"), trial(1, outcome="timeout")]), file)
    first, second = csv.DictReader(io.StringIO(file.getvalue()))
    assert (first["player"], first["efficiency"], first["throughput"]) == ("'=cmd", "0.6", "1.5")
    assert (second["outcome"], second["efficiency"]) == ("timeout", "")
