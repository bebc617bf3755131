# This makes the routes follow their services when any overlay above this one renames them.
nameReference:
  - kind: Service
    version: v1
    fieldSpecs:
      - {kind: GRPCRoute, path: spec/rules/backendRefs/name}
      - {kind: HTTPRoute, path: spec/rules/backendRefs/name}
