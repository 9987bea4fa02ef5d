# A fleet on one machine: PostgreSQL, MinIO, Kubo, a server and workers.
#
#   for name in POSTGRES_PASSWORD MINIO_ROOT_PASSWORD CARPIN_TOKEN CARPIN_SERVICE_KEY; do
#     echo "$name=$(openssl rand -hex 24)"
#   done > .env
#   docker compose up --build --detach
#   docker compose up --detach --scale worker=4

x-carpin: &carpin
  build: .
  restart: unless-stopped
  configs:
    - source: carpin
      target: /etc/carpin.yaml
  depends_on:
    postgres: { condition: service_healthy }
    minio: { condition: service_healthy }
    kubo: { condition: service_healthy }

x-environment: &environment
  CARPIN_CONFIG: /etc/carpin.yaml
  # The password goes into a URL, so keep it to letters and digits.
  CARPIN_DATABASE_URL: postgres://carpin:${POSTGRES_PASSWORD:?set it in .env}@postgres/carpin
  CARPIN_SERVICE_KEY: ${CARPIN_SERVICE_KEY:?set it in .env}
  AWS_ACCESS_KEY_ID: carpin
  AWS_SECRET_ACCESS_KEY: ${MINIO_ROOT_PASSWORD:?set it in .env}

services:
  server:
    <<: *carpin
    command: [serve, --no-work]
    environment:
      <<: *environment
      CARPIN_TOKEN: ${CARPIN_TOKEN:?set it in .env}
      CARPIN_ALLOW_ANONYMOUS: "false"
      CARPIN_ALLOWED_HOSTS: server
    ports: ["127.0.0.1:3001:3001"]
    # Longer than the 60 seconds that running requests get.
    stop_grace_period: 70s

  worker:
    <<: *carpin
    command: [worker]
    environment: *environment
    deploy: { replicas: 2 }
    # The image's check is for a server.
    healthcheck: { disable: true }

  postgres:
    image: postgres:17
    restart: unless-stopped
    environment:
      POSTGRES_USER: carpin
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
    volumes: ["ledger:/var/lib/postgresql/data"]
    healthcheck:
      # Over TCP, since the server that only sets the database up listens on a socket alone.
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, carpin]
      interval: 5s
      retries: 24

  minio:
    image: ${MINIO_IMAGE:-quay.io/minio/minio:RELEASE.2025-04-22T22-12-26Z}
    restart: unless-stopped
    # MinIO takes a folder of its data for a bucket.
    entrypoint: [sh, -c, "mkdir -p /data/carpin && exec minio server /data"]
    environment:
      MINIO_ROOT_USER: carpin
      MINIO_ROOT_PASSWORD: ${MINIO_ROOT_PASSWORD:?set it in .env}
    volumes: ["store:/data"]
    healthcheck:
      test: [CMD, mc, ready, local]
      interval: 5s
      retries: 24

  kubo:
    image: ipfs/kubo:v0.40.1
    restart: unless-stopped
    environment:
      IPFS_PROFILE: server
    # Only the swarm is published. The RPC port has no password.
    ports: ["4001:4001", "4001:4001/udp"]
    volumes: ["kubo:/data/ipfs"]
    healthcheck:
      test: [CMD, ipfs, --api, /ip4/127.0.0.1/tcp/5001, id]
      interval: 5s
      retries: 24

configs:
  carpin:
    content: |
      store:
        url: s3://carpin/cars
        endpoint: http://minio:9000
        allowInsecure: true
      providers:
        kubo: { type: kubo, url: "http://kubo:5001", gateway: "http://kubo:8080" }

volumes:
  ledger:
  store:
  kubo:
