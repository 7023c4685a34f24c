# Two replicas that share Redis, on ports 8081 and 8082, and Prometheus on 9090.
#   export DRYPLAN_API_KEYS=team:$(openssl rand -hex 16)
#   docker compose -f examples/compose/compose.yaml up --build
name: dryplan

x-replica: &replica
  build: ../..
  environment:
    DRYPLAN_REDIS_URL: redis://redis:6379
    DRYPLAN_API_KEYS: ${DRYPLAN_API_KEYS:?set it to name:secret}
  depends_on:
    redis:
      condition: service_healthy
  stop_grace_period: 35s
  restart: unless-stopped

services:
  dryplan-1:
    <<: *replica
    ports: ['127.0.0.1:8081:8080']

  dryplan-2:
    <<: *replica
    ports: ['127.0.0.1:8082:8080']

  redis:
    image: redis:7-alpine
    command: redis-server --appendonly yes --maxmemory-policy noeviction
    volumes: ['redis:/data']
    healthcheck:
      test: ['CMD', 'redis-cli', 'ping']
      interval: 2s
    restart: unless-stopped

  prometheus:
    image: prom/prometheus:v3.5.0
    volumes: ['./prometheus.yml:/etc/prometheus/prometheus.yml:ro']
    ports: ['127.0.0.1:9090:9090']
    restart: unless-stopped

volumes:
  redis:
