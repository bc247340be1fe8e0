"""Finds lost samples from counters and from stamps of arrival, and rows that repeat."""

import numpy as np

_USUAL_SHARE = 0.9  # Of a counter's steps.
_SURE_PAUSE = 0.1  # Seconds. Among uneven stamps, a shorter loss cannot be told from a delay.
_CATCHING_UP = 2.0  # Seconds in which a backlog has drained.
_FEWEST_ROWS = 50


def counter_gaps(values: np.ndarray) -> list[int]:
    """The rows at which a counter skips. It may go round, start again, and count in any step."""
    rows = np.flatnonzero(np.isfinite(values))
    counts = values[rows].astype(float)
    if len(counts) < _FEWEST_ROWS:
        return []
    steps = np.diff(counts)
    if (usual := float(np.median(steps))) < 1:
        return []
    due, turn = usual * np.diff(rows), np.ptp(counts) + usual
    fine = (steps == due) | (steps + turn == due) | (counts[1:] == counts.min())
    if fine.mean() < _USUAL_SHARE:
        return []
    return rows[1:][~fine & (steps != 0)].tolist()


def stamp_gaps(seconds: np.ndarray, rate: float | None) -> list[int]:
    """The rows after a pause that the stamps never make up. A backlog is made up; a loss is not."""
    rows = np.flatnonzero(np.isfinite(seconds))
    if len(rows) < _FEWEST_ROWS:
        return []
    stamps = seconds[rows] - seconds[rows[0]]
    period = _period(rows, stamps)
    if rate and abs(period * rate - 1) < 0.1:
        period = 1 / rate
    if not period > 0:
        return []
    delay = stamps - rows * period
    pauses = np.diff(delay)
    jitter = np.sort(np.abs(pauses))[-4 - len(rows) // 1000]
    least = max(min(4 * jitter, _SURE_PAUSE), 0.75 * period if jitter < period / 8 else 3 * period)
    reach = max(2, round(_CATCHING_UP * len(rows) / (rows[-1] - rows[0] + 1) / period))
    gaps, since = [], 0
    for at in (np.flatnonzero(pauses > least) + 1).tolist():
        shift = delay[at : at + reach].min() - delay[max(since, at - reach) : at].min()
        # The last burst of a file may be cut, and so seem late.
        if shift > max(least, pauses[at - 1] / 2) and stamps[-1] - stamps[at] > least:
            gaps.append(int(rows[since := at]))
    return gaps


def _period(rows: np.ndarray, stamps: np.ndarray) -> float:
    steps = np.diff(stamps)
    ends = np.flatnonzero(steps > 2 * steps.mean())
    if len(ends) > 3 and np.median(steps) < steps.mean() / 4:  # Only a burst's last is on time.
        rows, stamps = rows[ends], stamps[ends]
    lag = min(len(rows) // 8 + 1, 2000)
    return float(np.median((stamps[lag:] - stamps[:-lag]) / (rows[lag:] - rows[:-lag])))


def repeated_rows(samples: np.ndarray) -> str:
    """A note if whole rows stand several times, as when a script polls faster than the sensor."""
    head = samples[:100_000]
    if len(head) < _FEWEST_ROWS or head.shape[1] < 2:
        return ""
    changed = head[1:] != head[:-1]
    new, live = changed.any(axis=1), changed.any(axis=0)
    runs = np.diff(np.flatnonzero(new))
    # Quiet channels repeat too, but then they do not all change together.
    if len(runs) < 20 or live.sum() < 2 or changed[new][:, live].mean() < 0.7:
        return ""
    if (runs > 1).mean() < 0.5:
        return ""
    return (
        f"{1 - new.mean():.0%} of the rows repeat the row before, so each sample stands about "
        f"{1 / new.mean():.1f} times. They were kept, and a live sensor will not look like this. "
        "Record each sample once, or delete the repeats and give the sensor's own rate."
    )
