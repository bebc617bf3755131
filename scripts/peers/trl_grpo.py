"""Two steps of TRL's real GRPOTrainer on CPU, with a tiny random model, take their rewards from `venire.local`."""

import os
import tempfile

os.environ |= {"HF_HUB_OFFLINE": "1", "HF_HUB_DISABLE_TELEMETRY": "1"}

import torch
from datasets import Dataset
from servers import Server
from tokenizers import Tokenizer, models, pre_tokenizers
from transformers import PreTrainedTokenizerFast, Qwen2Config, Qwen2ForCausalLM
from trl import GRPOConfig, GRPOTrainer

import venire.trl

# What the fake judge does depends on these words, so the rollouts include scored, lower-bound and unscored ones.
WORDS = ["<pad>", "<eos>", "4", "5", "6", "7", "plus", "2", "wrong", "garble", "outage"]


def main() -> None:
    torch.manual_seed(0)
    words = Tokenizer(models.WordLevel({word: i for i, word in enumerate(WORDS)}, unk_token="<pad>"))
    words.pre_tokenizer = pre_tokenizers.WhitespaceSplit()
    sizes = {"hidden_size": 16, "intermediate_size": 32, "num_attention_heads": 2, "num_key_value_heads": 2}
    model = Qwen2ForCausalLM(Qwen2Config(vocab_size=len(WORDS), num_hidden_layers=1, eos_token_id=1, **sizes))
    before = model.lm_head.weight.detach().clone()
    with tempfile.TemporaryDirectory() as folder, venire.local(Server(folder).config) as client:
        batch = {"per_device_train_batch_size": 32, "num_generations": 16, "max_completion_length": 1}
        trainer = GRPOTrainer(
            model=model,
            reward_funcs=venire.trl.RewardFunction("sum", url=client),
            args=GRPOConfig(folder, max_steps=2, logging_steps=1, use_cpu=True, bf16=False, report_to=[], **batch),
            train_dataset=Dataset.from_list([{"prompt": "2 plus 2", "reference_answer": "4"}] * 4),
            processing_class=PreTrainedTokenizerFast(tokenizer_object=words, pad_token="<pad>", eos_token="<eos>"),
        )
        trainer.train()
    steps = [step for step in trainer.state.log_history if "reward" in step]
    print([{key: value for key, value in step.items() if "venire" in key} for step in steps])
    assert len(steps) == 2
    assert all(0 < step["rewards/venire/mean"] < 1 for step in steps)
    assert all(sum(step[key] for step in steps) > 0 for key in ("venire/unscored", "venire/lower_bound"))
    assert not torch.equal(before, model.lm_head.weight)


if __name__ == "__main__":
    main()
