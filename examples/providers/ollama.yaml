# Ollama. It may cut a prompt that is too long without saying so: give it a context that holds your longest one.
#   OLLAMA_CONTEXT_LENGTH=32768 ollama serve
#   ollama pull qwen3:8b
#   ./venire check --judges --config examples/providers/ollama.yaml
providers:
  # Ollama serves one call at a time, unless OLLAMA_NUM_PARALLEL says more.
  ollama: {api: openai, platform: ollama, base-url: "http://127.0.0.1:11434/v1", max-concurrency: 1, timeout: 10m}
judges:
  local: {provider: ollama, model: "qwen3:8b", price: {input: 0, output: 0}, reasoning-effort: low}
juries:
  default: [local]
policies:
  default: {jury: default}
