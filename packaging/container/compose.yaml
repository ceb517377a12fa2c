# Gearsloth with a job server, PostgreSQL, the dashboard and one worker. docs/containers.md says how to start it.
name: gearsloth

x-gearsloth: &gearsloth
  build:
    context: ../..
    dockerfile: packaging/container/Dockerfile
    target: gearsloth
  read_only: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  mem_limit: 1g
  restart: unless-stopped

x-job-server: &job-server
  GEARSLOTH_SERVERS: gearmand
  GEARSLOTH_LOG_FORMAT: json

x-database: &database
  GEARSLOTH_DB_URL: postgres://gearsloth@postgres/gearsloth
  GEARSLOTH_DB_PASSWORD_FILE: /run/secrets/db_password

services:
  gearslothd:
    <<: *gearsloth
    environment:
      <<: [*job-server, *database]
      GEARSLOTH_HTTP: 0.0.0.0:4781
      GEARSLOTH_HTTP_TOKEN_FILE: /run/secrets/http_token
      GEARSLOTH_METRICS: 0.0.0.0:9473
    secrets: [db_password, http_token]
    ports: ["127.0.0.1:4781:4781"]
    # Gearsloth waits for its servers by itself. The order is for the stop, so that it can hand over its tasks.
    depends_on: [gearmand, postgres]
    stop_grace_period: 20s
    healthcheck:
      test: [CMD, curl, --fail, --silent, "http://127.0.0.1:9473/readyz"]
      interval: 5s
      start_period: 1m

  dashboard:
    <<: *gearsloth
    command: [gearsloth, dashboard, --listen, "0.0.0.0:4780"]
    environment:
      <<: [*job-server, *database]
      GEARSLOTH_DASHBOARD_TOKEN_FILE: /run/secrets/dashboard_token
    secrets: [db_password, dashboard_token]
    ports: ["127.0.0.1:4780:4780"]
    # The daemon sets the database up.
    depends_on:
      gearslothd: {condition: service_healthy}

  # This serves the function "shout". Put your own workers in its place.
  worker:
    <<: *gearsloth
    command: [gearsloth, work, shout, --, tr, a-z, A-Z]
    environment: *job-server
    depends_on: [gearslothd]
    stop_grace_period: 40s

  gearmand:
    build:
      context: ../..
      dockerfile: packaging/container/Dockerfile
      target: gearmand
    read_only: true
    cap_drop: [ALL]
    restart: unless-stopped

  postgres:
    image: postgres:17
    environment:
      POSTGRES_USER: gearsloth
      POSTGRES_PASSWORD_FILE: /run/secrets/db_password
    secrets: [db_password]
    volumes: ["postgres:/var/lib/postgresql/data"]
    restart: unless-stopped

secrets:
  db_password: {file: secrets/db_password}
  http_token: {file: secrets/http_token}
  dashboard_token: {file: secrets/dashboard_token}

volumes:
  postgres:
