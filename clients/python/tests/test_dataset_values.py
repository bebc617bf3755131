"""The values that datasets hold: NumPy's, Arrow's, and images."""

import base64
from decimal import Decimal

import numpy as np
import pyarrow as pa
import pytest
from PIL import Image

import venire
import venire.trl
import venire.verl

PNG = base64.b64encode(b"\x89PNG\r\n\x1a\n").decode()


def asking(block):
    return [{"role": "user", "content": [block, {"type": "text", "text": "How many?"}]}]


def reward(server, contract, prompt, completion="Answer: 4", **settings):
    function = venire.trl.RewardFunction(contract, url=server.url, **settings)
    return function(prompts=[prompt], completions=[completion], reference_answer=[4])[0]


@pytest.mark.parametrize(
    ("label", "answers"),
    [
        (np.float32(0.1), ["0.1"]),
        (np.float32(3.141593), ["3.141593"]),
        (np.float16(0.1), ["0.1"]),
        (np.float64(2.50), ["2.5"]),
        (np.int64(100), ["100"]),
        (np.bool_(True), ["true"]),
        (np.str_("a"), ["a"]),
        (np.array(0.1, np.float32), ["0.1"]),
        (np.array([3.141593, np.nan, 2], np.float32), ["3.141593", "2"]),
        (np.array(["a", None, "b"], object), ["a", "b"]),
        (pa.scalar(3.141593, pa.float32()), ["3.141593"]),
        (pa.scalar(None, pa.float32()), []),
        (pa.scalar(["a", "b"]), ["a", "b"]),
        (pa.scalar(None, pa.list_(pa.string())), []),
        (pa.chunked_array([[0.1], [None, 7]], pa.float32()), ["0.1", "7"]),
        (Decimal("1.50E+2"), ["150"]),
        (("a", "b"), ["a", "b"]),
        ({"target": None}, []),
    ],
    ids=repr,
)
def test_a_label_is_read_as_the_dataset_meant_it(label, answers):
    request = venire.Client().request("sum", "", reference_answer=label)

    assert [answer for answer in (request.reference_answer, *request.reference_answers) if answer] == answers


def test_messages_may_come_from_arrow_and_numpy(server):
    messages = [{"role": "system", "content": "From Arrow.", "name": "x"}, {"role": "user", "content": "2+2?"}]
    from_numpy = np.array(pa.array(messages).to_pylist(), object)

    for prompt in (pa.scalar(messages), pa.array(messages), from_numpy):
        info = {"prompt": prompt, "question": float("nan"), "contract": float("nan")}
        assert venire.verl.compute_score_blocking("x", "4", np.int32(4), info, "sum", url=server.url)["score"] == 1
    assert sum("[system]\nFrom Arrow.\n\n[user]\n2+2?" in prompt for prompt in server.judge.prompts) == 1


def test_a_prompt_that_is_not_the_task_still_opens_the_thinking(server):
    assert reward(server, "number", "Q?<think>\n", prompt_as_task=False) == 0
    assert reward(server, "number", "Q?", prompt_as_task=False) == 1


@pytest.mark.parametrize("image", [Image.new("RGBA", (3000, 2)), np.zeros((900, 900, 3)), b"BM", object()], ids=type)
def test_code_checks_take_a_prompt_with_any_image(server, image):
    assert reward(server, "number", asking({"type": "image", "image": image})) == 1


@pytest.mark.parametrize(
    ("block", "sent"),
    [
        ({"type": "image", "image": Image.new("RGBA", (2, 2))}, "data:image/jpeg;base64,"),
        ({"type": "image_url", "image_url": {"url": f"data:image/png;base64,{PNG}"}}, f"data:image/png;base64,{PNG}"),
        ({"type": "image", "source": {"type": "base64", "data": PNG}}, f"data:image/png;base64,{PNG}"),
    ],
    ids=["PIL", "OpenAI", "Anthropic"],
)
def test_judges_are_sent_the_prompts_image_and_never_vote_without_it(server, block, sent):
    assert reward(server, "sum", asking(block), f"{block['type']}\nAnswer: 4", policy="sighted") == 1
    assert sent in server.judge.prompts[-1]
    with pytest.raises(venire.VenireError, match="cannot see image 1"):
        reward(server, "sum", asking(block))


def test_judges_are_not_asked_about_a_conversation_whose_prompt_has_an_image(client):
    conversation = [*asking({"type": "image"}), {"role": "assistant", "content": "Answer: 4"}]

    assert client.grade("number", conversation, reference_answer=4).score == 1
    with pytest.raises(venire.VenireError, match="move the prompt to task_messages"):
        client.grade("sum", conversation, reference_answer=4)


def test_judges_are_told_of_an_image_in_a_later_turn_of_the_user(server, client):
    said = [{"role": "assistant", "content": text} for text in ("Show me.", "Answer: 4")]

    assert client.grade("sum", [said[0], *asking({"type": "image"}), said[1]], reference_answer=4).score == 1
    assert "(Cannot be shown to you: image 1.)" in server.judge.prompts[-1]


def test_judges_are_not_asked_about_an_image_that_the_prompt_only_names(server):
    with pytest.raises(venire.VenireError, match="task_messages: judges cannot be shown image 1"):
        reward(server, "sum", asking({"type": "image", "image": "cats.png"}), policy="sighted")
