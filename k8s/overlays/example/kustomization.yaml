# A whole deployment, to copy and edit: see docs/kubernetes.md.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: venire
resources: [../keda, namespace.yaml]
components:
  - ../../components/fallback
  - ../../components/gateway
  - ../../components/monitoring
  - ../../components/network-policy
transformers: [../../transformers/scope-query]
images:
  - {name: venire, newName: registry.example.com/venire, newTag: 0.1.0}
patches:
  - path: grpc-route.yaml
  - path: http-route.yaml
  - target: {kind: ScaledObject}
    patch: |
      - op: replace
        path: /spec/triggers/0/metadata/serverAddress
        value: http://prometheus-operated.monitoring.svc:9090
  # Prometheus takes only the monitors and rules that its selectors match. Its Helm chart selects by the release's name.
  - target: {group: monitoring.coreos.com}
    patch: |
      - {op: add, path: /metadata/labels/release, value: kube-prometheus-stack}
