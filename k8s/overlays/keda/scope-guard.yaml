# This object is never sent to the cluster. It fails the build if the query is left with a namespace that an overlay
# further out has changed, since the fleet would then scale on another fleet's demand.
#
# The scope-query transformer resets `scopes` to one empty entry, and a later `namespace:` writes a string into that
# entry. Kustomize's last step follows a path through that string, fails, and prints the path, which says what to do.
apiVersion: venire.dev/v1
kind: ScopeGuard
metadata:
  name: scope-guard
  annotations: {config.kubernetes.io/local-config: "true"}
scopes: []
