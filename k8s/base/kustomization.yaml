# These manifests need a Secret named venire: see docs/kubernetes.md.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources: [deployment.yaml, services.yaml, disruption-budget.yaml]
labels:
  - pairs: {app.kubernetes.io/name: venire}
    includeSelectors: true
configMapGenerator:
  - name: venire
    files: [venire.yaml]
  - name: venire-dashboard
    files: [dashboard.json]
    options:
      disableNameSuffixHash: true
      labels: {grafana_dashboard: "1"}
