# A gateway learns from appProtocol to speak HTTP/2. The headless service has it too, but some gateways need an address.
apiVersion: v1
kind: Service
metadata:
  name: venire-grpc
  labels: {app.kubernetes.io/name: venire}
spec:
  selector: {app.kubernetes.io/name: venire}
  ports:
    - {name: grpc, port: 8080, targetPort: api, appProtocol: kubernetes.io/h2c}
