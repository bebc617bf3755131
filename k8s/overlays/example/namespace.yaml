apiVersion: v1
kind: Namespace
metadata:
  name: venire
  labels:
    pod-security.kubernetes.io/enforce: restricted
    # Enforcement refuses only pods. This also warns whoever applies a Deployment whose pods would be refused.
    pod-security.kubernetes.io/warn: restricted
