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
        # The signal is an average already, and any wait here would cost a training step.
        scaleUp:
          stabilizationWindowSeconds: 0
          policies: [{type: Pods, value: 4, periodSeconds: 30}, {type: Percent, value: 100, periodSeconds: 30}]
        scaleDown:
          stabilizationWindowSeconds: 300
          policies: [{type: Percent, value: 50, periodSeconds: 60}]
  triggers:
    - type: prometheus
      metricType: AverageValue
      metadata:
        serverAddress: http://prometheus.monitoring.svc:9090
        # transformers/scope-query replaces the first quoted string with the namespace. Without it, each namespace
        # that runs Venire gives a result of its own, and KEDA reports several results as an error.
        # The range remembers the last steps' peak, and the last line makes a lost metric an error at once.
        query: >-
          max_over_time(sum by (namespace) (max by (namespace, pod) (venire_replica_demand{namespace=~".+"}))[5m:5s])
          and on (namespace) venire_replica_demand
        # The demand is in full pods.
        threshold: "1"
        # Treat a missing metric as an error instead of as no demand.
        ignoreNullValues: "false"
    - type: cpu
      metricType: Utilization
      metadata: {value: "70"}
