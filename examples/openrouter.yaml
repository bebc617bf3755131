# These are the two juries of the AsymmetryZero paper. OpenRouter reports each call's cost, so no prices are needed.
#   OPENROUTER_API_KEY=... ./venire grade examples/quickstart --config examples/openrouter.yaml
providers:
  openrouter: {api: openrouter, api-key-env: OPENROUTER_API_KEY, max-concurrency: 128}
judges:
  gemma: {provider: openrouter, model: google/gemma-3-4b-it, family: gemma, images: true}
  llama: {provider: openrouter, model: meta-llama/llama-3.1-8b-instruct, family: llama}
  ministral: {provider: openrouter, model: mistralai/ministral-8b-2512, family: mistral}
  # OpenRouter lists no schema support for this model.
  qwen: {provider: openrouter, model: qwen/qwen3-8b, family: qwen, structured-output: false, max-output-tokens: 8192}
  # This model was missing from model lists of August 2026, so it may have been withdrawn.
  # It is last in its jury, where it is asked least often.
  olmo: {provider: openrouter, model: allenai/olmo-3-7b-instruct, family: olmo}

  deepseek: {provider: openrouter, model: deepseek/deepseek-v3.2, family: deepseek}
  glm: {provider: openrouter, model: z-ai/glm-5, family: glm, max-output-tokens: 8192}
  gpt-oss: {provider: openrouter, model: openai/gpt-oss-120b, family: gpt, max-output-tokens: 8192}
  llama-70b: {provider: openrouter, model: meta-llama/llama-3.3-70b-instruct, family: llama}
  kimi: {provider: openrouter, model: moonshotai/kimi-k2.5, family: kimi, max-output-tokens: 8192}
juries:
  compact: [gemma, llama, ministral, qwen, olmo]
  frontier: [deepseek, gpt-oss, llama-70b, glm, kimi]
policies:
  default: {jury: compact, escalate-to: frontier}
  frontier: {jury: frontier}
