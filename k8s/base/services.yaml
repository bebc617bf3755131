apiVersion: v1
kind: Service
metadata:
  name: venire
spec:
  ports:
    - {name: api, port: 8080, targetPort: api}
---
# This service lets gRPC clients connect to every pod. Use dns:///venire-headless:8080 with round_robin balancing.
apiVersion: v1
kind: Service
metadata:
  name: venire-headless
spec:
  clusterIP: None
  ports:
    - {name: grpc, port: 8080, targetPort: api, appProtocol: kubernetes.io/h2c}
