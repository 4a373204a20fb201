# kubectl create secret generic replenish-keys --from-literal=keys="erp:$(openssl rand -hex 24)"
# kubectl apply -k deploy/kubernetes
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - deployment.yaml
  - service.yaml
  - autoscaler.yaml
  - disruption-budget.yaml
images:
  # Set newName to where you pushed the image.
  - name: replenish
    newName: registry.example.com/replenish
    newTag: 0.1.0
