import pytest

from emg_runtime.errors import UserError
from robot_bringup.plan import make_plan
from robot_bringup.rig import load_rig

HEAD = "format: myoros-rig\nversion: 1\nextends: ubhand\n"
ALIASES = "a0: &a0 [x, x]\n" + "".join(f"a{n + 1}: &a{n + 1} [*a{n}, *a{n}]\n" for n in range(30))
MERGES = "m0: &m0 {x: 1}\n" + "".join(
    f"m{n + 1}: &m{n + 1} {{<<: [*m{n}, *m{n}]}}\n" for n in range(40)
)


def plan_of(tmp_path, text, **given):
    (path := tmp_path / "mine.yaml").write_text(text)
    return make_plan(load_rig(str(path)), {"source": "topic"} | given, tmp_path)


def test_a_rig_file_changes_only_what_it_names(tmp_path):
    text = HEAD + "nodes: {grasp_fsm: {parameters: {select: [flexion=power]}}}"
    nodes = {node.name: node.parameters for node in plan_of(tmp_path, text).nodes}
    assert (
        nodes["grasp_fsm"]["select"] == nodes["synergy_controller"]["select"] == ["flexion=power"]
    )
    assert nodes["sim_motors"]["hand"] == "ubhand"


@pytest.mark.parametrize(("arm", "apart"), [("real", True), ("sim", False)])
def test_planning_for_a_real_arm_stays_out_of_the_signal_s_process(tmp_path, arm, apart):
    nodes = plan_of(tmp_path, HEAD.replace("ubhand", "gripper"), arm=arm).nodes
    assert next(it for it in nodes if it.name == "pick_sequence").own_process is apart


@pytest.mark.parametrize("given", [{"headless": "true"}, {"headless": "true", "record": "new"}, {}])
def test_the_recorder_always_runs_so_that_its_service_is_there(tmp_path, given):
    assert "recorder" in [it.name for it in plan_of(tmp_path, HEAD, **given).nodes]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("nodes: {}", "not a myoros rig"),
        (HEAD.replace("version: 1", "version: 2"), "Upgrade"),
        (HEAD + "nodes: [", "not valid YAML"),
        (HEAD + "description: 2026-13-45", "not valid YAML"),
        (HEAD + "nodez: {}", "nodez"),
        (HEAD + "wearer: {rate: .nan}", "NaN"),
        (HEAD.replace("ubhand", "mine.yaml"), "circle"),
        (HEAD + "nodes: {extra: {own_process: true}}", "needs `run"),
        (HEAD + "urdf: mine.yaml", "mine.yaml"),
        (HEAD + "#" * 2**20, "over 1 MB"),
        (HEAD + "a: " + "[" * 100_000, "levels|depth"),
        (HEAD + "a: &a [*a]", "levels"),
        (HEAD + ALIASES, "values"),
        (HEAD + MERGES, "too many keys|not allowed"),
    ],
    ids=lambda value: value[-20:],
)
def test_a_damaged_foreign_newer_or_endless_rig_file_is_refused(tmp_path, text, message):
    with pytest.raises(UserError, match=message):
        plan_of(tmp_path, text)


def test_a_simulated_calibration_that_fails_names_the_cause(tmp_path):
    with pytest.raises(UserError, match="no_such_method"):
        plan_of(tmp_path, HEAD + "wearer: {method: no_such_method}", source="sim")
