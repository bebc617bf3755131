# This is not in the base, where it would cut off some callers or add to those that a stricter policy lets in.
apiVersion: kustomize.config.k8s.io/v1alpha1
kind: Component
resources: [network-policy.yaml]
