# SGLang. It keeps to a reasoning budget only with --enable-strict-thinking.
#   python -m sglang.launch_server --model-path Qwen/Qwen3-8B --reasoning-parser qwen3 --enable-strict-thinking
#   ./venire check --judges --config examples/providers/sglang.yaml
providers:
  sglang: {api: openai, platform: sglang, base-url: "http://127.0.0.1:30000/v1", max-concurrency: 256}
judges:
  qwen: {provider: sglang, model: Qwen/Qwen3-8B, family: qwen, price: {input: 0, output: 0}, reasoning-budget: 1024}
juries:
  default: [qwen]
policies:
  default: {jury: default}
