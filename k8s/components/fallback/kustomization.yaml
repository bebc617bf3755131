# This component needs KEDA 2.17. Earlier versions have no `behavior`, and their fallback would shrink a large fleet.
apiVersion: kustomize.config.k8s.io/v1alpha1
kind: Component
patches:
  - path: fallback.yaml
