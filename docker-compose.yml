# Two replicas behind HAProxy, on http://localhost:8080:
#
#   export REPLENISH_API_KEYS="erp:$(openssl rand -hex 24)"
#   docker compose up --build
#
# `docker compose up --scale replenish=4` adds replicas, up to the 16 in deploy/haproxy.cfg.

x-hardened: &hardened
  read_only: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  restart: unless-stopped

services:
  replenish:
    <<: *hardened
    build: .
    image: replenish
    environment:
      REPLENISH_API_KEYS: "${REPLENISH_API_KEYS:?set it to name:key, with a key of 16 characters or more}"
      # Longer than the balancer takes to see that a replica is not ready.
      REPLENISH_SHUTDOWN_DELAY_MS: "3000"
    # The delay, then 20 s for admitted work.
    stop_grace_period: 30s
    deploy:
      replicas: 2
      resources:
        limits:
          # A little above max_memory_bytes, for socket buffers.
          memory: 1280M

  balancer:
    <<: *hardened
    image: haproxy:3.2-alpine
    depends_on: [replenish]
    # Above hard-stop-after in its configuration.
    stop_grace_period: 30s
    # Keys travel in clear until the balancer has a certificate, so this stays on the host.
    ports: ["127.0.0.1:8080:8080"]
    volumes: ["./deploy/haproxy.cfg:/usr/local/etc/haproxy/haproxy.cfg:ro"]
