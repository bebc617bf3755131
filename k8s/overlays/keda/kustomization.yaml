apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources: [../../base, scaled-object.yaml, scope-guard.yaml]
configurations: [references.yaml]
