# The cases of alerts.py. The `firing` series and their `silent` look-alikes are loaded together, each in a namespace of
# its own, and after 30 minutes the named alert must be the only one that fires. Values are promtool's, one a minute.
# A series gets the labels `namespace`, `job` and `pod` unless it has them, and NAMESPACE stands for its namespace.
- alert: VenireGradesIncomplete
  rule: the share of incomplete grades counts, and not their number or the other statuses
  firing:
    venire_grades_total{status="GRADED"}: 0+90x30
    venire_grades_total{status="INCOMPLETE"}: 0+10x30
  silent:
    venire_grades_total{status="GRADED"}: 0+9000x30
    venire_grades_total{status="INCOMPLETE"}: 0+100x30
    venire_grades_total{status="REJECTED"}: 0+9000x30

- alert: VenireGradesIncomplete
  rule: work that comes in steps fires it, and an idle fleet does not
  firing:
    venire_grades_total{status="GRADED"}: 0+0x30
    venire_grades_total{status="INCOMPLETE"}: 0+0x7 50+0x7 100+0x7 150+0x7
  silent:
    venire_grades_total{status="GRADED"}: 90+0x30
    venire_grades_total{status="INCOMPLETE"}: 10+0x30

- alert: VenireBreakerOpen
  rule: one pod's breaker is enough, unless it has only just opened
  labels: {provider: hosted, judge: wren}
  firing:
    venire_breaker_open{provider="hosted", judge="wren"}: 1+0x30
    venire_breaker_open{provider="hosted", judge="wren", pod="other"}: 0+0x30
    venire_breaker_open{provider="hosted", judge="finch"}: 0+0x30
  silent:
    venire_breaker_open{provider="hosted", judge="wren"}: 0+0x28 1 1

- alert: VenireCallsRefused
  rule: refusals must outlast the fleet's growth, and invalid requests are none
  firing:
    venire_errors_total{code="RESOURCE_EXHAUSTED", protocol="rest"}: 0+5x30
  silent:
    venire_errors_total{code="RESOURCE_EXHAUSTED", protocol="rest"}: 0+0x25 500+500x4
    venire_errors_total{code="INVALID_ARGUMENT", protocol="rest"}: 0+5x30

- alert: VenireInternalErrors
  rule: one recent error is enough, and a draining pod's answers are none
  firing:
    venire_errors_total{code="INTERNAL", protocol="grpc"}: 0+0x27 1+0x2
  silent:
    venire_errors_total{code="INTERNAL", protocol="grpc"}: 0 1+0x29
    venire_errors_total{code="UNAVAILABLE", protocol="grpc"}: 0+5x30

- alert: VenirePostgresDown
  rule: one pod is enough, unless it is only for a moment
  firing:
    venire_postgres_up{}: 0+0x30
    venire_postgres_up{pod="other"}: 1+0x30
  silent:
    venire_postgres_up{}: 1+0x28 0 0

- alert: VenireRedisDown
  rule: one pod is enough, unless it is only for a failover
  firing:
    venire_redis_up{}: 0+0x30
    venire_redis_up{pod="other"}: 1+0x30
  silent:
    venire_redis_up{}: 1+0x28 0 0

- alert: VenireSpendingCapNear
  rule: a total that two pods share counts once, and against its own period's cap
  labels: {period: day}
  firing:
    venire_spent_usd{period="day"}: 85+0x30
    venire_spending_cap_usd{period="day"}: 100+0x30
  silent:
    venire_spent_usd{period="day"}: 70+0x30
    venire_spent_usd{period="day", pod="other"}: 70+0x30
    venire_spending_cap_usd{period="day"}: 100+0x30
    venire_spending_cap_usd{period="day", pod="other"}: 100+0x30
    venire_spent_usd{period="run"}: 1+0x30
    venire_spending_cap_usd{period="run"}: 10+0x30

- alert: VenireSpendingCapReached
  rule: it takes over from the warning, and ends with the day
  labels: {period: day}
  firing:
    venire_spent_usd{period="day"}: 100+0x30
    venire_spending_cap_usd{period="day"}: 100+0x30
  silent:
    venire_spent_usd{period="day"}: 100+0x29 0
    venire_spending_cap_usd{period="day"}: 100+0x30

- alert: VenireFleetAtMaximum
  rule: it follows a renamed Deployment, and leaves out a neighbour with a similar name
  labels: {horizontalpodautoscaler: keda-hpa-blue-venire-2}
  firing:
    venire_backlog{pod="blue-venire-2-7d4b9c6f5-x2k8p"}: 0+0x30
    kube_horizontalpodautoscaler_info{horizontalpodautoscaler="keda-hpa-blue-venire-2", scaletargetref_name="blue-venire-2"}: 1+0x30
    kube_horizontalpodautoscaler_status_current_replicas{horizontalpodautoscaler="keda-hpa-blue-venire-2"}: 20+0x30
    kube_horizontalpodautoscaler_spec_max_replicas{horizontalpodautoscaler="keda-hpa-blue-venire-2"}: 20+0x30
  silent:
    venire_backlog{}: 0+0x30
    kube_horizontalpodautoscaler_info{horizontalpodautoscaler="venire-proxy", scaletargetref_name="venire-proxy"}: 1+0x30
    kube_horizontalpodautoscaler_status_current_replicas{horizontalpodautoscaler="venire-proxy"}: 3+0x30
    kube_horizontalpodautoscaler_spec_max_replicas{horizontalpodautoscaler="venire-proxy"}: 3+0x30

- alert: VenireFleetAtMaximum
  rule: each fleet is held to its own maximum
  labels: {horizontalpodautoscaler: venire}
  firing:
    venire_backlog{}: 0+0x30
    kube_horizontalpodautoscaler_info{horizontalpodautoscaler="venire", scaletargetref_name="venire"}: 1+0x30
    kube_horizontalpodautoscaler_status_current_replicas{horizontalpodautoscaler="venire"}: 4+0x30
    kube_horizontalpodautoscaler_spec_max_replicas{horizontalpodautoscaler="venire"}: 4+0x30
  silent:
    venire_backlog{}: 0+0x30
    kube_horizontalpodautoscaler_info{horizontalpodautoscaler="venire", scaletargetref_name="venire"}: 1+0x30
    kube_horizontalpodautoscaler_status_current_replicas{horizontalpodautoscaler="venire"}: 19+0x30
    kube_horizontalpodautoscaler_spec_max_replicas{horizontalpodautoscaler="venire"}: 20+0x30

- alert: VenireScalingSignalLost
  rule: it sees pods that were never scraped, and a demand of 0 is a signal
  firing:
    kube_pod_container_status_ready{container="venire"}: 1+0x30
  silent:
    kube_pod_container_status_ready{container="venire"}: 1+0x30
    venire_replica_demand{}: 0+0x30

- alert: VenireScalingSignalLost
  rule: it sees failing scrapes without kube-state-metrics, and only Venire's
  firing:
    up{container="venire"}: 1+0x9 0+0x20
    venire_replica_demand{}: 1+0x9 stale
  silent:
    up{container="trainer"}: 0+0x30

- alert: VenireScalingQueryFailing
  rule: it reads KEDA's exported namespace, and leaves out other ScaledObjects and past errors
  labels: {scaledObject: venire}
  firing:
    venire_backlog{}: 0+0x30
    keda_scaler_detail_errors_total{namespace="keda", exported_namespace="NAMESPACE", scaledObject="venire"}: 0+4x30
  silent:
    venire_backlog{}: 0+0x30
    keda_scaler_detail_errors_total{namespace="keda", exported_namespace="NAMESPACE", scaledObject="venire"}: 9+0x30
    keda_scaler_detail_errors_total{namespace="keda", exported_namespace="NAMESPACE", scaledObject="other"}: 0+4x30

- alert: VenireScalingQueryFailing
  rule: it also works when KEDA's own labels are honoured
  labels: {scaledObject: venire}
  firing:
    venire_backlog{}: 0+0x30
    keda_scaler_detail_errors_total{scaledObject="venire"}: 0+4x30
  silent:
    venire_backlog{}: 0+0x30
    keda_scaler_detail_errors_total{scaledObject="venire"}: 0+0x30
