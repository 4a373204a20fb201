apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: replenish
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {app.kubernetes.io/name: replenish}
