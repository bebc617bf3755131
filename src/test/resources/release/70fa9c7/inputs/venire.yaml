# A grade's fingerprint covers its judges and its policy, so these use each kind of setting that goes into one.
providers:
  small: {api: simulated, max-attempts: 1, simulation: {seed: 1, error-rate: 0.1}}
  large: {api: simulated, max-attempts: 1, simulation: {seed: 1, error-rate: 0.02}}
  slow: {api: simulated, max-attempts: 1, simulation: {seed: 2}}
  # These are never called: the one criterion that names their policy has a gate that is not met.
  openai: {api: openai, base-url: "http://judge.invalid/v1"}
  openrouter: {api: openrouter, base-url: "http://judge.invalid/v1"}
  azure: {api: azure, base-url: "http://judge.invalid", api-version: "2024-10-21"}
  anthropic: {api: anthropic, base-url: "http://judge.invalid"}
  gemini: {api: gemini, base-url: "http://judge.invalid"}
judges:
  wren: {provider: small, model: wren, family: passerine, price: {input: 0.05, output: 0.10}}
  finch: {provider: small, model: finch, temperature: 0.5, price: {input: 0.05, output: 0.10}}
  robin: {provider: small, model: robin, weight: 2, price: {input: 0.05, output: 0.10}}
  heron: {provider: large, model: heron, reasoning-effort: low, price: {input: 1.50, output: 3.00}}
  eagle: {provider: large, model: eagle, reasoning-budget: 1024, price: {input: 1.50, output: 3.00}}
  crane: {provider: large, model: crane, extra-body: {top_p: 0.9}, price: {input: 1.50, output: 3.00}}
  sloth: {provider: slow, model: sloth}
  a: {provider: openai, model: a, structured-output: false}
  b: {provider: openrouter, model: b, max-output-tokens: 512}
  c: {provider: azure, model: c}
  d: {provider: anthropic, model: d, images: true, pdfs: true}
  e: {provider: gemini, model: e}
juries:
  compact: [wren, finch, robin]
  frontier: [heron, eagle, crane]
  one: [finch]
  slow: [sloth]
  hosted: [a, b, c, d, e]
policies:
  default: {jury: compact, escalate-to: frontier}
  all: {jury: compact, ask: all, aggregation: weighted, failed-votes: drop, alternates: [crane]}
  one: {jury: one}
  slow: {jury: slow}
  hosted: {jury: hosted}
  spot-checked: {jury: compact, escalate-to: frontier, fall-back: true, spot-check: 0.01}
  perturbed: {jury: one, perturbations: [formatting, names, option-order, paraphrase], paraphrase-by: heron}
  tuned: {jury: compact, escalate-to: frontier, ask: tuned, tuned: ../policy.json}
  calibrated: {jury: one, samples: 2, sample-aggregation: supermajority, calibration: ../calibration.json}
contracts: contracts
drain-timeout: 1s
