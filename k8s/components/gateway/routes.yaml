# A GRPCRoute has no field for timeouts. Streams last as long as a run, so lift the gateway's own limit if it has one.
apiVersion: gateway.networking.k8s.io/v1
kind: GRPCRoute
metadata:
  name: venire
  labels: {app.kubernetes.io/name: venire}
spec:
  rules:
    - backendRefs: [{name: venire-grpc, port: 8080}]
---
apiVersion: gateway.networking.k8s.io/v1
kind: HTTPRoute
metadata:
  name: venire
  labels: {app.kubernetes.io/name: venire}
spec:
  rules:
    # The metrics need no key, so the route leaves them out.
    - matches:
        - path: {type: PathPrefix, value: /v1}
        - path: {type: PathPrefix, value: /trainers}
        - path: {type: Exact, value: /q/openapi}
      backendRefs: [{name: venire, port: 8080}]
      # A grade can take minutes, and a gateway that gave up on it would waste its judge calls. Zero means no limit.
      timeouts: {request: 0s}
