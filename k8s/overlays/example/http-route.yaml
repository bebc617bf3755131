apiVersion: gateway.networking.k8s.io/v1
kind: HTTPRoute
metadata:
  name: venire
spec:
  parentRefs: [{name: gateway, namespace: gateway, sectionName: https}]
  hostnames: [venire.example.com]
