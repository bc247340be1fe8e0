"""Report sections on how well the targets were reached: results, learning, retention, Fitts."""

from itertools import pairwise
from typing import Any

import numpy as np

from emg_runtime.documents.sections import Section
from emg_study.reaching import measures
from emg_study.reaching.drawing import (
    BLUE,
    GREEN,
    GREY,
    NONE,
    RED,
    fit_cells,
    mean_text,
    new_figure,
    whole_numbers,
    with_margin,
)
from emg_study.reaching.targets import ARM, HELICOPTER, LEARNING
from emg_study.reaching.trials import Trial, column, grouped

_DRAWN_PATHS = 16
_MEANS = ("efficiency", "throughput", "overshoots")
_FORMS = {"two decays": measures.two_decays, "decay and line": measures.decay_and_line}


def results(trials: list[Trial]) -> Section:
    rows = [["Player", "Set", "Reached", "Time, s", "Path efficiency", "Bits/s", "Overshoots"]]
    for player, own in grouped(trials, lambda it: it.player).items():
        for name, part in _parts(own).items():
            times = column(part, "seconds")
            planned = part[0].plan.trials * (part[0].stage == LEARNING)
            lacks = f" ({planned} planned)" if len(part) < planned else ""
            rows.append(
                [
                    *(player, name, f"{len(times)} of {len(part)}{lacks}", _mean(times)),
                    *(mean_text(column(part, it)) for it in _MEANS),
                ]
            )
    failed = grouped([it for it in trials if not it.reached], lambda it: it.outcome)
    notes = [
        "Time, path efficiency (the shortest path over the one taken), throughput and overshoots "
        "are means over the trials that reached their target. ± gives the 95 % interval."
    ]
    if failed:
        counts = ", ".join(f"{len(own)} {outcome}" for outcome, own in failed.items())
        notes.append(f"Left out of them, and of the fits and tests below: {counts}.")
    if paused := sum(it.paused > 0 for it in trials):
        notes.append(f"Trials with a pause for a doubtful signal or a stop: {paused}.")
    caption = "The earliest and the latest paths. Red ones failed."
    return Section("results", notes, [rows], [(caption, _paths(trials))])


def learning(trials: list[Trial]) -> Section | None:
    done = [it for it in trials if it.stage == LEARNING and it.reached]
    t = column(done, "number")
    if len(np.unique(t)) < measures.FEWEST_FOR_A_CURVE:
        text = f"The curves need {measures.FEWEST_FOR_A_CURVE} completed learning trials."
        return Section("learning", [text]) if done else None
    figure, panels = new_figure(2)
    rows = [["Measure", "Form", "τ", "α", "κ", "β", "R²", "Long-term learning"]]  # noqa: RUF001
    trend = np.linspace(t.min(), t.max(), 300)
    plots = [
        ("Completion time, s", column(done, "seconds"), 0, 1, measures.PUBLISHED_TIME),
        ("Path efficiency", column(done, "efficiency"), 1, -1, measures.PUBLISHED_INEFFICIENCY),
    ]
    for panel, (name, y, base, sign, published) in zip(panels, plots, strict=True):
        panel.plot(t, y, ".", color=GREY, markersize=3, alpha=0.6, rasterized=True)
        for (form, curve), colour in zip(_FORMS.items(), (RED, BLUE), strict=True):
            fit = measures.fit_curve(curve, t, base + sign * y)
            shown = fit.values[3] > fit.margins[3] and fit.values[2] > 0
            rows.append([name, form, *fit_cells(fit), "significant" if shown else "not shown"])
            panel.plot(
                trend,
                base + sign * curve(trend, *fit.values),
                color=colour,
                label=form,
                linewidth=3.5 if colour == RED else 1.5,
            )
        if done[0].task == HELICOPTER:
            rows.append([name, "the paper's two decays", *map("{:g}".format, published), "", ""])
            paper = base + sign * measures.two_decays(trend, *published)
            panel.plot(trend, paper, "--", color="black", linewidth=1, label="the paper")
        panel.set(xlabel="Trial", ylabel=name, ylim=(0, 1.02 if base else None))
        whole_numbers(panel)
    panels[0].legend(frameon=False)
    text = (
        "Over the trial number t, completion time and one minus path efficiency are fitted by two "
        "decays, τ exp(−αt) + κ exp(−βt), and by a decay and a line, τ exp(−αt) + κ − βt. "  # noqa: RUF001
        "Long-term learning is significant if the 95 % interval of β lies above 0."
    )
    return Section("learning", [text], [rows], [("Every player's learning trials.", figure)])


def comparisons(trials: list[Trial]) -> Section | None:
    """Welch's test of one player's sets in turn, and of each retention part against all others."""
    times = {name: column(part, "seconds") for name, part in _parts(trials).items()}
    sets = [name for name, part in _parts(trials).items() if part[0].stage == LEARNING]
    tests = [name for name in times if name not in sets]
    pairs = [*pairwise(sets), *((one, test) for test in tests for one in sets), *pairwise(tests)]
    rows = [["First", "Second", "Time, s", "t", "Degrees of freedom", "p", "The second is"]]
    for first, second in pairs:
        if test := measures.welch(times[first], times[second]):
            verdict = (
                "not shown to differ" if test.p >= 0.05 else "faster" if test.t > 0 else "slower"
            )
            means = f"{mean_text(times[first])} → {mean_text(times[second])}"
            numbers = f"{test.t:.2f}", f"{test.freedom:.1f}", f"{test.p:.3g}"
            rows.append([first, second, means, *numbers, verdict])
    if len(rows) == 1:
        return None
    figure, (panel,) = new_figure()
    shown = {name: own for name, own in times.items() if len(own) > 1}
    colours = dict(zip(tests, (RED, GREEN), strict=False))
    panel.bar(
        list(shown),
        [own.mean() for own in shown.values()],
        yerr=list(map(measures.margin_of_mean, shown.values())),
        color=[colours.get(name, BLUE) for name in shown],
    )
    panel.set(ylabel="Completion time, s")
    panel.tick_params(axis="x", labelrotation=90 if len(shown) > 4 else 0)
    text = "Welch's test on completion times, two-sided at 0.05, not corrected for their number."
    title = "retention and generalisation" if tests else "set against set"
    return Section(title, [text], [rows], [("Means, with 95 % intervals.", figure)])


def fitts_law(trials: list[Trial]) -> Section | None:
    figure, (panel,) = new_figure()
    rows = [["Player", "Completed", "Throughput, bits/s", "Slope, s/bit", "Intercept, s", "R²"]]
    for player, own in grouped(trials, lambda it: it.player).items():
        done = [it for it in own if it.throughput]
        levels = grouped(done, lambda it: round(it.difficulty, 6))
        if not levels:
            continue
        bits = np.array(list(levels))
        times = np.array([column(level, "seconds").mean() for level in levels.values()])
        cells = [NONE] * 3
        (dots,) = panel.plot(bits, times, "o")
        if len(bits) > 1:
            line, ends = measures.fit_line(bits, times), np.array([bits.min(), bits.max()])
            panel.plot(ends, np.polyval(line.values, ends), color=dots.get_color())
            cells = fit_cells(line)
        share = f"{100 * len(done) / len(own):.0f} %"
        rows.append([player, share, _mean(column(done, "throughput")), *cells])
    panel.set(xlabel="Index of difficulty, bits", ylabel="Mean time, s", ylim=(0, None))
    text = (
        "The index of difficulty is log2(distance / width + 1). Throughput is the mean of each "
        "completed trial's index over its time, which leaves out the final dwell."
    )
    caption = "Time against difficulty, with a line for each player."
    return Section("throughput", [text], [rows], [(caption, figure)]) if rows[1:] else None


def _parts(trials: list[Trial]) -> dict[str, list[Trial]]:
    """One player's. Sets of one number stay apart, by their visit or else by their run."""

    def name(trial: Trial) -> str:
        visit = f"visit {trial.visit}, " if trial.visit else ""
        if trial.stage == LEARNING:
            return f"{visit}set {trial.set}"
        if not trial.novel:
            return f"{visit}retention"
        return visit + ("turned hand" if trial.task == ARM else "new targets")

    runs = list(dict.fromkeys(it.session for it in trials))
    ordered = sorted(trials, key=lambda it: (it.stage != LEARNING, it.novel, it.block))
    parts = {}
    for title, alike in grouped(ordered, name).items():
        own = grouped(alike, lambda it: it.session)
        for session, part in own.items():
            parts[f"{title}, run {runs.index(session) + 1}" if len(own) > 1 else title] = part
    return dict(sorted(parts.items(), key=lambda it: ordered.index(it[1][0])))


def _mean(values: np.ndarray) -> str:
    if len(values) < 2:
        return mean_text(values)
    return with_margin(values.mean(), measures.margin_of_mean(values))


def _paths(trials: list[Trial]) -> Any:
    ordered = sorted(trials, key=lambda it: (it.stage != LEARNING, it.number))
    count = min(_DRAWN_PATHS, -(-len(ordered) // 2))
    figure, panels = new_figure(2, 4.0)
    from matplotlib.patches import Circle

    for panel, part in zip(panels, (ordered[:count], ordered[-count:]), strict=True):
        for trial in part:
            centre = trial.target_x, trial.target_y
            panel.add_patch(Circle(centre, trial.width / 2, fill=False, color=GREY))
            panel.plot(*trial.path.T, color=BLUE if trial.reached else RED, linewidth=1)
        panel.set_aspect("equal")
    panels[1].sharex(panels[0])
    panels[1].sharey(panels[0])
    panels[0].autoscale()
    panels[0].set_title(f"First {count}")
    panels[1].set_title(f"Last {count}")
    return figure
