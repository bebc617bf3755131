# Every rule groups by namespace and names no object, so it holds under any overlay. A sum is taken within each job,
# and then the largest counts, because two jobs may scrape the same pods. `scripts/interop alerts` tests the rules.
apiVersion: monitoring.coreos.com/v1
kind: PrometheusRule
metadata:
  name: venire
  labels: {app.kubernetes.io/name: venire}
spec:
  groups:
    - name: venire-grading
      rules:
        - alert: VenireGradesIncomplete
          expr: |
            max by (namespace) (
              sum by (namespace, job) (rate(venire_grades_total{status="INCOMPLETE"}[10m]))
              / sum by (namespace, job) (rate(venire_grades_total[10m]))
            ) > 0.05
          for: 5m
          labels: {severity: critical}
          annotations:
            summary: "{{ $value | humanizePercentage }} of the grades in {{ $labels.namespace }} have no score."
            description: >-
              Judges are failing. Find the judge and the kind of failure in the dashboard's panel of judge calls, or in
              a grade's `failure`. Pause any training run that cannot do without these rewards.
        - alert: VenireBreakerOpen
          expr: max by (namespace, provider, judge) (venire_breaker_open) == 1
          for: 2m
          labels: {severity: warning}
          annotations:
            summary: The breaker of the judge {{ $labels.judge }} in {{ $labels.namespace }} is open.
            description: >-
              Calls to the provider {{ $labels.provider }} fail or time out. Read the pods' logs for the cause, and run
              `venire check --judges`. The breaker closes when a grade's call to this judge succeeds.
        - alert: VenireCallsRefused
          # Refusals are normal while the fleet grows to meet a burst, so they must outlast that.
          expr: |
            max by (namespace) (
              sum by (namespace, job) (rate(venire_errors_total{code="RESOURCE_EXHAUSTED"}[5m]))
            ) > 0
          for: 15m
          labels: {severity: warning}
          annotations:
            summary: Venire in {{ $labels.namespace }} refuses {{ $value | humanize }} calls a second.
            description: >-
              Pods are at their admission limit, or requests are too large. If the dashboard shows admission as
              saturated, allow more pods or more memory. Otherwise have the callers send less at once.
        - alert: VenireInternalErrors
          expr: max by (namespace) (rate(venire_errors_total{code="INTERNAL"}[10m])) > 0
          labels: {severity: warning}
          annotations:
            summary: Calls to Venire in {{ $labels.namespace }} fail with internal errors.
            description: This is a fault in Venire. Find the error in the pods' logs, and report it.

    - name: venire-stores
      rules:
        - alert: VenirePostgresDown
          expr: min by (namespace) (venire_postgres_up) == 0
          for: 2m
          labels: {severity: critical}
          annotations:
            summary: Pods in {{ $labels.namespace }} cannot use PostgreSQL.
            description: >-
              Batches have stopped, and grades are refused or go unrecorded. Read the pods' logs for the cause. If the
              fleet has just grown, raise the database's `max_connections`.
        - alert: VenireRedisDown
          expr: min by (namespace) (venire_redis_up) == 0
          for: 2m
          labels: {severity: warning}
          annotations:
            summary: Pods in {{ $labels.namespace }} cannot use Redis.
            description: >-
              Grading goes on, but pods no longer share votes or the day's spending, so it can cost more than the cap.
              Read the pods' logs for the cause, and restore Redis.

    - name: venire-spending
      rules:
        # Each pod reports the total that it holds against its cap, so the totals are never added up.
        - alert: VenireSpendingCapNear
          expr: 0.8 <= max by (namespace, period) (venire_spent_usd / venire_spending_cap_usd) < 1
          labels: {severity: warning}
          annotations:
            summary: >-
              Venire in {{ $labels.namespace }} has spent {{ $value | humanizePercentage }} of its cap for the
              {{ $labels.period }}.
            description: >-
              Raise `spending-cap.per-{{ $labels.period }}` or slow the work down, before grades lose their scores.
        - alert: VenireSpendingCapReached
          expr: max by (namespace, period) (venire_spent_usd >= venire_spending_cap_usd)
          labels: {severity: critical}
          annotations:
            summary: Venire in {{ $labels.namespace }} has reached its spending cap for the {{ $labels.period }}.
            description: >-
              New votes fail, so their grades have no score. Raise `spending-cap.per-{{ $labels.period }}`, or stop the
              work. A day's total starts again at midnight UTC, and a run's when the pod restarts.

    # These rules also read the metrics of kube-state-metrics and KEDA. They find Venire's Deployment, whatever an
    # overlay has called it, by taking the last two parts off the name of a pod that exports Venire's metrics.
    - name: venire-scaling
      rules:
        - alert: VenireFleetAtMaximum
          expr: |
            max by (namespace, horizontalpodautoscaler) (
              kube_horizontalpodautoscaler_status_current_replicas >= kube_horizontalpodautoscaler_spec_max_replicas
            )
            and on (namespace, horizontalpodautoscaler) (
              kube_horizontalpodautoscaler_info
              and on (namespace, scaletargetref_name)
              label_replace(venire_backlog, "scaletargetref_name", "$1", "pod", "(.+)-[^-]+-[^-]+")
            )
          for: 15m
          labels: {severity: warning}
          annotations:
            summary: Venire in {{ $labels.namespace }} is at its maximum of {{ $value }} pods.
            description: >-
              If the dashboard shows more demand than pods, raise the autoscaler's maximum, and PostgreSQL's
              `max_connections` with it. If it does not, look for VenireScalingQueryFailing or for high CPU use.
        - alert: VenireScalingSignalLost
          # No overlay renames the container. The first metric finds pods that Prometheus does not even try to scrape.
          expr: |
            max by (namespace) (
              kube_pod_container_status_ready{container="venire"} == 1 or up{container="venire"}
            )
            unless on (namespace) venire_replica_demand
          for: 5m
          labels: {severity: warning}
          annotations:
            summary: Prometheus has no scaling signal from the pods in {{ $labels.namespace }}.
            description: >-
              The fleet cannot follow its demand, and Venire's other alerts may be blind. Check that Prometheus selects
              the PodMonitor, and that the NetworkPolicy lets it in.
        - alert: VenireScalingQueryFailing
          # Unless KEDA is scraped with honorLabels, the ScaledObject's namespace is in exported_namespace.
          expr: |
            max by (namespace, scaledObject) (
              label_replace(rate(keda_scaler_detail_errors_total[2m]), "namespace", "$1", "exported_namespace", "(.+)")
            ) > 0
            and on (namespace, scaledObject)
            label_replace(venire_backlog, "scaledObject", "$1", "pod", "(.+)-[^-]+-[^-]+")
          for: 5m
          labels: {severity: warning}
          annotations:
            summary: KEDA cannot read the scaling signal of Venire in {{ $labels.namespace }}.
            description: >-
              Run `kubectl describe scaledobject -n {{ $labels.namespace }} {{ $labels.scaledObject }}` for the error.
              Correct `serverAddress`, or add the scope-query transformer if the query returned multiple elements.
