# This replaces the first quoted string of the ScaledObject's query with the ScaledObject's namespace.
apiVersion: builtin
kind: ReplacementTransformer
metadata:
  name: scope-query
replacements:
  - source: {kind: ScaledObject, name: venire, fieldPath: metadata.namespace}
    targets:
      - select: {kind: ScaledObject, name: venire}
        fieldPaths: ["spec.triggers.[type=prometheus].metadata.query"]
        options: {delimiter: '"', index: 1}
---
# See overlays/keda/scope-guard.yaml.
apiVersion: builtin
kind: PatchTransformer
metadata:
  name: reset-scope-guard
target: {kind: ScopeGuard}
patch: '[{"op": "replace", "path": "/scopes", "value": [{}]}]'
