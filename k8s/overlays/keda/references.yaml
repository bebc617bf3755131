# These rules hold in every overlay above this one.
nameReference:
  - kind: Deployment
    fieldSpecs:
      - {kind: ScaledObject, path: spec/scaleTargetRef/name}
      # This rule and the next are explained in scope-guard.yaml.
      - {kind: ScopeGuard, path: scopes/namespace-changed/add-the-scope-query-transformer-to-the-outermost-overlay}
namespace:
  - {kind: ScopeGuard, path: scopes/namespace-changed, create: true}
