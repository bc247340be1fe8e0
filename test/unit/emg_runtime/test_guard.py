from emg_runtime.safety.backlog import Backlog
from emg_runtime.safety.guard import STALE, WAITING, Guard


def running():
    guard = Guard(enabled=True)
    guard.feed(0.0, period=0.025)
    return guard


def test_holds_until_the_first_input_however_long_that_takes():
    guard = Guard(enabled=True)
    guard.check(100.0)
    assert guard.hold == WAITING
    guard.feed(100.0, 0.025, "no profile", covers=5.0)
    guard.feed(100.1, 0.025)
    assert guard.hold == ""


def test_stale_is_150_ms_past_the_inputs_own_period():
    guard = running()
    guard.feed(0.01, period=0.2)
    guard.check(0.35)
    assert guard.hold == ""
    guard.check(0.37)
    assert guard.hold == STALE


def test_a_short_doubt_passes_by_itself():
    guard = running()
    guard.check(1.1)
    guard.feed(1.12, 0.025)
    assert guard.hold == ""


def test_a_long_silence_latches_even_if_nobody_checked_meanwhile():
    guard = running()
    guard.feed(1.3, 0.025)
    assert (guard.hold, guard.latched) == (STALE, True)
    assert guard.enable(1.31) == ""
    assert guard.hold == ""


def test_doubt_counts_in_sample_time():
    guard = running()
    for _ in range(41):
        guard.feed(0.0, 0.025, "not finite", covers=0.025)
    assert guard.enable(0.0) == "not finite"
    guard.feed(0.0, 0.025)
    assert guard.latched


def test_a_period_of_nan_or_infinity_does_not_switch_the_watchdog_off():
    for period in (float("nan"), float("inf")):
        guard = running()
        guard.feed(0.0, period)
        guard.check(60.0)
        assert guard.hold == STALE


def test_real_actuators_wait_for_enable():
    guard = Guard(enabled=False)
    guard.feed(0.0, 0.025)
    assert guard.latched
    guard.enable(0.0)
    assert guard.hold == ""


def test_only_a_backlog_of_a_second_on_end_lasts():
    backlog, verdicts = Backlog(), []
    for queued_at, now in [(3, 5.9), (6, 6.1), (7, 7.5), (7.5, 8.1), (8, 8.5), (8.5, 8.6)]:
        backlog.note(queued_at, now)
        verdicts.append(backlog.lasting)
    assert verdicts == [False] * 4 + [True, False]
