apiVersion: keda.sh/v1alpha1
kind: ScaledObject
metadata:
  name: venire
spec:
  scaleTargetRef: {name: venire}
  # KEDA's default minimum is zero pods, which would leave nothing to export the metric.
  minReplicaCount: 2
  maxReplicaCount: 20
  advanced:
    horizontalPodAutoscalerConfig:
      behavior:
        # Add a few pods at a time, so that scaling does not overshoot what the providers' quotas can serve.
        scaleUp:
          stabilizationWindowSeconds: 30
          policies: [{type: Pods, value: 4, periodSeconds: 60}]
        scaleDown:
          stabilizationWindowSeconds: 600
          policies: [{type: Pods, value: 1, periodSeconds: 60}]
  triggers:
    - type: prometheus
      metricType: AverageValue
      metadata:
        serverAddress: http://prometheus.monitoring.svc:9090
        query: sum(venire_scalable_backlog)
        # The target number of waiting or running grades for each pod.
        threshold: "1000"
        # Treat a missing metric as an error instead of as a backlog of 0.
        ignoreNullValues: "false"
    - type: cpu
      metricType: Utilization
      metadata: {value: "70"}
