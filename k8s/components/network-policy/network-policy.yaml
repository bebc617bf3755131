# Outgoing traffic stays open, because a policy cannot name the hosts of providers and stores.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: venire
  labels: {app.kubernetes.io/name: venire}
spec:
  podSelector:
    matchLabels: {app.kubernetes.io/name: venire}
  policyTypes: [Ingress]
  ingress:
    - ports: [{port: api}]
      from:
        # Any pod in Venire's own namespace.
        - podSelector: {}
        # Prometheus, in its usual namespace.
        - namespaceSelector:
            matchLabels: {kubernetes.io/metadata.name: monitoring}
        # The namespaces of trainers, and that of the gateway's pods.
        - namespaceSelector:
            matchLabels: {venire-client: "true"}
