# The two routes need different host names: a gateway may refuse a GRPCRoute and an HTTPRoute that share one.
apiVersion: gateway.networking.k8s.io/v1
kind: GRPCRoute
metadata:
  name: venire
spec:
  parentRefs: [{name: gateway, namespace: gateway, sectionName: https}]
  hostnames: [venire-grpc.example.com]
