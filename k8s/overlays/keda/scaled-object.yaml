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
        # transformers/scope-query replaces the first quoted string with the namespace. Without it, each namespace
        # that runs Venire gives a result of its own, and KEDA reports several results as an error.
        query: >-
          sum by (namespace) (max by (namespace, pod) (max_over_time(venire_replica_demand{namespace=~".+"}[5m])))
        # How full each pod should be.
        threshold: "0.8"
        # Treat a missing metric as an error instead of as no demand.
        ignoreNullValues: "false"
    - type: cpu
      metricType: Utilization
      metadata: {value: "70"}
