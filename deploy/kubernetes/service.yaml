apiVersion: v1
kind: Service
metadata:
  name: replenish
  labels: {app.kubernetes.io/name: replenish}
spec:
  selector: {app.kubernetes.io/name: replenish}
  ports:
    - {name: http, port: 80, targetPort: http}
