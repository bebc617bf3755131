# List this folder under `transformers:` in the overlay that sets `namespace:`. Only those run after the namespace is
# set: a component, or anything in an overlay further in, runs too early to see it.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources: [transformers.yaml]
