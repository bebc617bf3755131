# Replace the simulated judges with your own, as in examples/. The postgres and redis settings come from the Secret.
providers:
  simulator: {api: simulated, simulation: {latency: 500ms}}
judges:
  wren: {provider: simulator, model: wren}
  finch: {provider: simulator, model: finch}
  robin: {provider: simulator, model: robin}
juries:
  compact: [wren, finch, robin]
policies:
  default: {jury: compact}
replicas: 2
max-connection-age: 1m
drain-timeout: 60s
