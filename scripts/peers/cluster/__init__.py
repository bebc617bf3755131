"""A Kubernetes cluster on loopback.

etcd, the API server, the controllers and Prometheus are real. The kubelet, KEDA, the Prometheus Operator and the
cluster's DNS are stand-ins, which raise an error for any part of a manifest that they cannot honour.
"""
