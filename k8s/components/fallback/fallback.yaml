# While its query fails, the fleet grows to this size or keeps a larger one. The CPU trigger can still add pods.
apiVersion: keda.sh/v1alpha1
kind: ScaledObject
metadata:
  name: venire
spec:
  fallback:
    failureThreshold: 6
    replicas: 6
    behavior: currentReplicasIfHigher
