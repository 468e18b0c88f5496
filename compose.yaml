services:
  beamcap:
    build: .
    ports:
      - "${BEAMCAP_PORTS:-8050}:8050" # for replicas, BEAMCAP_PORTS=0 gives each a free port
    environment:
      BEAMCAP_REDIS_URL: redis://redis:6379/0
      BEAMCAP_PASSWORD: ${BEAMCAP_PASSWORD:-}
      BEAMCAP_URL_PREFIX: ${BEAMCAP_URL_PREFIX:-}
    read_only: true
    tmpfs:
      - /tmp
    volumes:
      - patterns:/data
    depends_on:
      - redis
    restart: unless-stopped

  redis:
    image: redis:7.4-alpine
    # Only a cache: bounded, and never written to disk.
    command: ["redis-server", "--maxmemory", "256mb", "--maxmemory-policy", "allkeys-lru", "--save", ""]
    restart: unless-stopped

volumes:
  patterns:
