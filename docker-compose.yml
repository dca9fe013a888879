# A cluster with mutual TLS on one machine. See docs/cluster.md.
#
#   docker compose up --build --detach --scale worker=4
#   docker compose logs --follow run
#   docker compose cp run:/results .

x-node: &node
  image: sweep
  restart: unless-stopped
  stop_grace_period: 15s
  healthcheck:
    test: dotnet /app/sweep.dll status --check --cluster 127.0.0.1:7400 --certs /certs
    interval: 30s
    timeout: 30s
    start_period: 60s
  volumes:
    - certs:/certs:ro
  depends_on:
    certs:
      condition: service_completed_successfully

services:
  certs:
    image: sweep
    build:
      context: .
      dockerfile: cluster-config/Dockerfile
    command: certs /certs
    volumes:
      - certs:/certs

  coordinator-1:
    <<: *node
    command: >-
      node --listen 0.0.0.0:7400 --advertise coordinator-1 --workers 0 --certs /certs
      --join coordinator-1:7400,coordinator-2:7400,coordinator-3:7400

  coordinator-2:
    <<: *node
    command: >-
      node --listen 0.0.0.0:7400 --advertise coordinator-2 --workers 0 --certs /certs
      --join coordinator-1:7400,coordinator-2:7400,coordinator-3:7400

  coordinator-3:
    <<: *node
    command: >-
      node --listen 0.0.0.0:7400 --advertise coordinator-3 --workers 0 --certs /certs
      --join coordinator-1:7400,coordinator-2:7400,coordinator-3:7400

  worker:
    <<: *node
    command: >-
      node --listen 0.0.0.0:7400 --workers 1 --certs /certs
      --join coordinator-1:7400,coordinator-2:7400,coordinator-3:7400

  run:
    image: sweep
    command: >-
      run /examples/eta-zeta.toml --out /results/eta-zeta --certs /certs
      --cluster coordinator-1:7400,coordinator-2:7400,coordinator-3:7400
    volumes:
      - certs:/certs:ro
      - results:/results
    depends_on:
      - coordinator-1
      - coordinator-2
      - coordinator-3
      - worker

volumes:
  certs:
  results:
