services:
  beamcap:
    build: .
    ports:
      - "${BEAMCAP_PORTS:-8050}:8050" # for replicas, BEAMCAP_PORTS=0 gives each a free port
    environment:
      BEAMCAP_REDIS_URL: redis://redis:6379/0
      BEAMCAP_PASSWORD: ${BEAMCAP_PASSWORD:-}
      BEAMCAP_URL_PREFIX: ${BEAMCAP_URL_PREFIX:-}
      BEAMCAP_FRAME_ORIGINS: ${BEAMCAP_FRAME_ORIGINS:-}
    read_only: true
    tmpfs:
      - /tmp
    volumes:
      - patterns:/data
    depends_on:
      - redis
    restart: unless-stopped

  # Runs searches and orbits. For more of them at once: docker compose up --scale worker=4
  worker:
    build: .
    command: ["python", "app.py", "worker"]
    environment:
      BEAMCAP_REDIS_URL: redis://redis:6379/0
    healthcheck:
      disable: true # the image's own asks for a web page
    read_only: true
    tmpfs:
      - /tmp
    volumes:
      - patterns:/data:ro
    depends_on:
      - redis
    restart: unless-stopped

  redis:
    image: redis:7.4-alpine
    # Bounded, and never written to disk: a lost result is computed again, and a lost job is queued again.
    command: ["redis-server", "--maxmemory", "256mb", "--maxmemory-policy", "allkeys-lru", "--save", ""]
    restart: unless-stopped

volumes:
  patterns:
