# The API, its workers and PostgreSQL. docs/deployment.md has the commands.

x-unripple: &unripple
  image: unripple
  build: .
  # The image is built here. A registry's image of the same name would be a stranger's.
  pull_policy: build
  restart: unless-stopped
  init: true
  read_only: true
  tmpfs: [/tmp]
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  # The image's check is for the API.
  healthcheck: {disable: true}

x-database: &database
  UNRIPPLE_DATABASE_URL: postgresql://unripple@postgres/unripple
  # Kept out of the URL, where it would need escaping.
  PGPASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD to a long random string}

services:
  api:
    <<: *unripple
    command: [unripple, serve, --workers, "0"]
    environment:
      <<: *database
      UNRIPPLE_API_KEY: ${UNRIPPLE_API_KEY:?Set UNRIPPLE_API_KEY to a long random string}
    healthcheck: {disable: false}
    ports: ["127.0.0.1:8000:8000"]
    volumes: ["store:/data"]
    networks: [outside, database]
    depends_on: {postgres: {condition: service_healthy}}

  worker:
    <<: *unripple
    command: [unripple, worker]
    environment:
      <<: *database
      UNRIPPLE_DASK_SCHEDULER: ${UNRIPPLE_DASK_SCHEDULER:-}
    volumes: ["store:/data"]
    networks: [database, cluster]
    depends_on: {postgres: {condition: service_healthy}}

  postgres:
    image: postgres:15
    restart: unless-stopped
    environment:
      POSTGRES_USER: unripple
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD to a long random string}
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, unripple]
      interval: 2s
      retries: 30
    volumes: ["database:/var/lib/postgresql/data"]
    networks: [database]

  dask-scheduler:
    <<: *unripple
    profiles: [dask]
    command: [dask, scheduler, --host, dask-scheduler, --no-dashboard]
    networks: [cluster]

  dask-worker:
    <<: *unripple
    profiles: [dask]
    command: [dask, worker, "tcp://dask-scheduler:8786", --no-dashboard]
    networks: [cluster]
    depends_on: [dask-scheduler]

volumes:
  store:
  database:

networks:
  outside:
  database: {internal: true}
  # Dask runs the code of whoever can reach it.
  cluster: {internal: true}
