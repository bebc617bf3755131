"""What adapters and routes do with a fault in the set-up, a bad label, and a rollout that breaks a limit."""

import asyncio
import pickle

import pytest
from servers import ROOT

import venire
import venire.harbor
import venire.trl
import venire.verl

BAD_LABEL = "9, since 3 floors of 3"
PENALISED = {
    "unclamped": True,
    "length_penalty": {"penalty_at_cap": 0.25},
    "criteria": [{"id": "sum", "number": {"reference": 9}}, {"id": "p", "weight": -1, "contains": {"text": "pad"}}],
}


def routes(server, contract, label, response="Answer: 9", query=""):
    """Returns the status and the reply of slime's, OpenRLHF's and NeMo Gym's route."""
    output = [{"type": "message", "role": "assistant", "content": response}]
    bodies = {
        f"slime/{contract}": {"prompt": "Q?", "response": response, "label": label},
        f"openrlhf/{contract}": {"query": ["Q?" + response], "prompts": ["Q?"], "labels": [label]},
        f"nemo-gym/{contract}/verify": {"response": {"id": "r", "output": output}, "label": label},
    }
    return [server.post(f"/trainers/{path}?{query}", body) for path, body in bodies.items()]


def trl(server, contract, completions, labels, **settings):
    function = venire.trl.RewardFunction(contract, url=server.url, **settings)
    return function(prompts=["Q?"] * len(labels), completions=completions, reference_answer=labels)


def verl(server, contract, solution, label, **settings):
    row = venire.verl.compute_score("sums", solution, label, {"index": 17}, contract, url=server.url, **settings)
    return asyncio.run(row)["score"]


@pytest.mark.parametrize("on_outage", ["unscored", "lower_bound"])
def test_a_fault_in_the_set_up_raises_at_once_whatever_on_outage_says(server, tmp_path, monkeypatch, on_outage):
    # Waiting for a retry would now raise a TypeError.
    monkeypatch.setattr("venire._rewards._RETRY_SECONDS", "")
    settings = {"policy": "locked", "on_outage": on_outage}
    (tmp_path / "rubric.csv").write_text("requirement\nExplains.\n")
    harbor = ["verify", "--contract", str(tmp_path / "rubric.csv"), "--logs", str(tmp_path), "--url", server.url]

    with pytest.raises(venire.VenireError, match=r"FAILED_PRECONDITION: .*set-up.*locked"):
        trl(server, "sum", ["9"], [9], **settings)
    with pytest.raises(venire.VenireError, match="FAILED_PRECONDITION"):
        verl(server, "sum", "9", 9, **settings)
    assert venire.harbor.main([*harbor, "--policy", "locked", "--on-outage", on_outage]) == 2
    for status, reply in routes(server, "sum", 9, query=f"policy=locked&on_outage={on_outage}"):
        assert (status, reply["code"], "retry_after_ms" in reply) == (400, "FAILED_PRECONDITION", False)


@pytest.mark.parametrize("label", [BAD_LABEL, ["9", BAD_LABEL], None, {"target": ["9"]}, [["9"]]])
def test_a_bad_label_names_its_row_or_leaves_only_that_row_unscored(server, label):
    step = ("number", ["Answer: 9"] * 3, [9, label, 8])

    with pytest.raises(venire.BadLabelError, match=r"row 1 of the batch .*on_bad_label") as raised:
        trl(server, *step)
    assert str(pickle.loads(pickle.dumps(raised.value))) == str(raised.value)
    assert trl(server, *step, on_bad_label="unscored") == [1, None, 0]
    with pytest.raises(venire.BadLabelError, match="row 17 of sums"):
        verl(server, "number", "9", label)
    with pytest.raises(venire.UnscoredError, match="row 17 of sums"):
        verl(server, "number", "9", label, on_bad_label="unscored")
    for status, reply in routes(server, "number", label):
        assert (status, reply["invalid_reason"]) == (400, "BAD_LABEL")
    slime, openrlhf, nemo_gym = routes(server, "number", label, query="on_bad_label=unscored")
    assert (slime[0], openrlhf[0], nemo_gym[0], nemo_gym[1]["mask_sample"]) == (400, 400, 200, True)
    for _, error in (slime, openrlhf, *routes(server, "number", label)[:2]):
        assert "this trainer cannot leave a row unscored" in error["message"]
        assert "on_bad_label" not in error["message"]


@pytest.mark.parametrize("other", [[{"text": "9"}], {"text": ["9"]}, "9, or so", '["9"]'])
def test_nemo_gym_takes_a_row_whose_reference_answers_are_something_else(server, other):
    row = {"response": {"output": [{"role": "assistant", "content": "9"}]}, "reference_answers": other}

    assert server.post("/trainers/nemo-gym/number/verify", row | {"expected_answer": "9"})[1]["reward"] == 1
    assert server.post("/trainers/nemo-gym/-/verify", row | {"contract": PENALISED})[1]["reward"] == 1


def test_a_bad_label_keeps_the_field_of_its_check(server):
    _, error = server.post("/v1/grade", {"contract_name": "number", "submission": {}, "reference_answer": BAD_LABEL})
    _, named = routes(server, "number", BAD_LABEL)[1]

    assert error["field"] == named["field"] == "contract.criteria[0].number.reference"
    assert f"labels[0] is '{BAD_LABEL}'" in named["message"]


def test_on_bad_label_hides_no_other_mistake(server):
    with pytest.raises(venire.VenireError, match="unknown contract"):
        trl(server, "nope", ["9"], [9], on_bad_label="unscored")
    with pytest.raises(venire.VenireError, match="regex"):
        trl(server, {"criteria": [{"id": "r", "regex": {"pattern": "("}}]}, ["9"], [9], on_bad_label="unscored")
    assert [status for status, _ in routes(server, "nope", 9, query="on_bad_label=unscored")] == [400] * 3


def calling(arguments):
    return [{"role": "assistant", "tool_calls": [{"function": {"name": "f", "arguments": arguments}}]}]


def test_a_long_number_in_a_tool_call_is_graded(server):
    rollout = [*calling({"b": int("9" * 4300)}), {"role": "assistant", "content": "Answer: 9"}]

    assert trl(server, "number", [rollout], [9]) == [1]


def nested(depth):
    value = {}
    for _ in range(depth):
        value = {"a": value}
    return calling(value)


@pytest.mark.parametrize(
    "rollout",
    [
        pytest.param({"text": "9", "evidence": {"diff": "+\n" * 200_001}}, id="diff"),
        pytest.param({"text": "9", "evidence": {"transcript": [{"tool": "two\nlines"}]}}, id="tool name"),
        pytest.param("9" * (17 << 20), id="text"),
        pytest.param([{"role": "assistant", "tool_calls": [{"name": "f", "args": [0] * 500_001}]}], id="values"),
        pytest.param(calling({"b": 10**6000}), id="digits"),
        pytest.param(calling({"k" * 60_000: 1}), id="key"),
        pytest.param(nested(101), id="nesting"),
        pytest.param(nested(5000), id="recursion"),
    ],
)
def test_a_rollout_that_breaks_a_limit_gets_the_lowest_score_and_spoils_nothing(server, rollout):
    assert trl(server, PENALISED, [rollout, "Answer: 9"], [None, None]) == [-1.25, 1]
    assert verl(server, PENALISED, rollout, None) == -1.25
    assert trl(server, "number", [rollout], [9], on_unscorable="unscored") == [None]


def test_a_route_gives_an_oversized_rollout_the_lowest_score(server):
    slime, openrlhf, nemo_gym = [reply for _, reply in routes(server, "-", PENALISED, "9" * (17 << 20))]

    assert (slime, openrlhf["rewards"], nemo_gym["reward"]) == (-1.25, -1.25, -1.25)
    assert (nemo_gym["venire_lower_bound"], nemo_gym["response"]) == (1, {"id": "r", "output": []})


def test_a_route_grades_a_rollout_that_is_large_but_within_the_limit(server):
    body = {"prompt": "Q?", "response": "Hm. " * (3 << 20) + "\nAnswer: 9", "label": 9}

    assert server.post("/trainers/slime/number", body) == (200, 1)


def test_a_limit_that_the_rollout_did_not_break_is_an_error(server):
    crowded = {"criteria": [{"id": str(i), "number": {}} for i in range(1001)]}

    with pytest.raises(venire.VenireError, match="the limit is 1000"):
        trl(server, crowded, ["9"], [9])
    with pytest.raises(venire.VenireError, match="the limit is 1000"):
        verl(server, crowded, "9", 9)
    assert [status for status, _ in routes(server, "-", crowded)] == [400] * 3
    assert server.post("/trainers/slime/number", {"prompt": "?" * (17 << 20), "response": "9", "label": 9})[0] == 413


def test_a_bundles_warnings_are_logged_once(client, caplog):
    for _ in range(2):
        client.grade(ROOT / "examples/quickstart", "Answer: 60", task_id="train")

    assert sum("quickstart" in message and "WORD" in message for message in caplog.messages) == 1
