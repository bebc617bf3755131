# These judges are simulated. They need no API key or network, and their verdicts mean nothing.
# For real judges, pass --config examples/openrouter.yaml or examples/vllm.yaml.
providers:
  small: {api: simulated, simulation: {seed: 1, error-rate: 0.15, latency: 150ms}}
  large: {api: simulated, simulation: {seed: 1, error-rate: 0.02, latency: 400ms}}
judges:
  wren: {provider: small, model: wren, price: {input: 0.05, output: 0.10}}
  finch: {provider: small, model: finch, price: {input: 0.05, output: 0.10}}
  robin: {provider: small, model: robin, price: {input: 0.05, output: 0.10}}
  swift: {provider: small, model: swift, price: {input: 0.05, output: 0.10}}
  lark: {provider: small, model: lark, price: {input: 0.05, output: 0.10}}
  heron: {provider: large, model: heron, price: {input: 1.50, output: 3.00}}
  eagle: {provider: large, model: eagle, price: {input: 1.50, output: 3.00}}
  crane: {provider: large, model: crane, price: {input: 1.50, output: 3.00}}
juries:
  compact: [wren, finch, robin, swift, lark]
  frontier: [heron, eagle, crane]
policies:
  default: {jury: compact, escalate-to: frontier}
