# This component needs Gateway API 1.2. An overlay gives each route its gateway and its host name.
apiVersion: kustomize.config.k8s.io/v1alpha1
kind: Component
resources: [grpc-service.yaml, routes.yaml]
configurations: [references.yaml]
