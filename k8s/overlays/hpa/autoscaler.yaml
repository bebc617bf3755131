# This autoscaler is for clusters without KEDA. It sees only CPU, so it adds no pods for calls that wait for slots:
# see docs/scaling.md.
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: venire
spec:
  scaleTargetRef: {apiVersion: apps/v1, kind: Deployment, name: venire}
  minReplicas: 2
  maxReplicas: 20
  metrics:
    - type: Resource
      resource:
        name: cpu
        target: {type: Utilization, averageUtilization: 70}
  behavior:
    scaleDown: {stabilizationWindowSeconds: 600}
