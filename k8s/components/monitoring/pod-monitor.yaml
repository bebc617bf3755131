# The pods' prometheus.io annotations may make a second job scrape them too, so a query must not add up across jobs.
apiVersion: monitoring.coreos.com/v1
kind: PodMonitor
metadata:
  name: venire
  labels: {app.kubernetes.io/name: venire}
spec:
  selector:
    matchLabels: {app.kubernetes.io/name: venire}
  podMetricsEndpoints:
    - port: api
      path: /q/metrics
      # A training step can come and go between two scrapes at the usual interval, and the autoscaler would miss it.
      interval: 5s
      scrapeTimeout: 5s
