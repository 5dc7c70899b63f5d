# export VOLERY_TOKEN=$(openssl rand -hex 32)
# docker compose --file deploy/compose.yaml up --build --detach --scale worker=4

x-confined: &confined
  restart: unless-stopped
  read_only: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]

x-queue: &queue
  VOLERY_REDIS: redis://redis:6379
  VOLERY_REDIS_PASSWORD: ${VOLERY_REDIS_PASSWORD:-}

services:
  redis:
    <<: *confined
    image: ${VOLERY_REDIS_IMAGE:-redis:8-trixie}
    user: "65532:65532"
    # Nothing is saved, since the coordinator rebuilds the queue from its state.
    # The password comes through standard input, where `ps` does not show it. It loses the Unicode
    # white space around it, as in Volery, and each byte is written \xHH, so that none is special.
    command:
      - sh
      - -c
      - |
        space='( (0[9a-d]|20|c2 (85|a0)|e1 9a 80|e2 80 (8[0-9a]|a[89f])|e2 81 9f|e3 80 80))+'
        escaped=$$(printf %s "$$PASSWORD" | od -An -v -tx1 | tr -d '\n' |
          sed -E "s/^$$space//; s/$$space\$$//"'; s/ /\\x/g')
        exec redis-server - <<END
        save ""
        protected-mode no
        maxmemory-policy noeviction
        requirepass "$$escaped"
        END
    environment:
      PASSWORD: ${VOLERY_REDIS_PASSWORD:-}
    healthcheck:
      # Being asked for the password is an answer too.
      test: [CMD, sh, -c, "redis-cli ping | grep -Eq 'PONG|NOAUTH'"]
      interval: 2s
    networks: [queue]

  coordinator:
    <<: *confined
    image: ${VOLERY_IMAGE:-volery}
    build:
      context: ..
      dockerfile: deploy/Dockerfile
      args:
        BUILD_IMAGE: ${VOLERY_BUILD_IMAGE:-rust:1.95-slim-trixie}
        RUNTIME_IMAGE: ${VOLERY_RUNTIME_IMAGE:-gcr.io/distroless/cc-debian13}
    command: [coordinator, --listen, "0.0.0.0:7420", --state, /var/lib/volery]
    environment:
      <<: *queue
      VOLERY_TOKEN: ${VOLERY_TOKEN:?set it to a secret, such as the output of openssl rand -hex 32}
      VOLERY_LEASE: ${VOLERY_LEASE:-30}
    ports: ["127.0.0.1:${VOLERY_PORT:-7420}:7420"]
    volumes: ["state:/var/lib/volery"]
    networks: [default, queue]
    depends_on:
      redis: { condition: service_healthy }

  worker:
    <<: *confined
    image: ${VOLERY_IMAGE:-volery}
    command: [worker]
    environment:
      <<: *queue
      VOLERY_THREADS: ${VOLERY_THREADS:-2}
    networks: [queue]
    depends_on: [coordinator]

networks:
  queue:
    internal: true

volumes:
  state:
