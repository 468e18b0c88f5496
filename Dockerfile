# Any Debian or Ubuntu image with python3 (3.11 or later) and its venv module will do.
ARG BASE=python:3.12-slim-bookworm

# hadolint ignore=DL3006
FROM ${BASE} AS build
COPY requirements.txt /tmp/requirements.txt
RUN python3 -m venv /opt/venv \
    && /opt/venv/bin/pip install --no-cache-dir --only-binary :all: --requirement /tmp/requirements.txt

# hadolint ignore=DL3006
FROM ${BASE}
# rasterio's wheel needs Expat, which a slim image may lack.
# hadolint ignore=DL3008
RUN apt-get update \
    && apt-get install --yes --no-install-recommends libexpat1 \
    && rm -rf /var/lib/apt/lists/*
# Like /tmp, so that any user id can use it. What beamcap puts inside is private to that id.
RUN install --directory --mode 1777 /data
COPY --from=build /opt/venv /opt/venv
WORKDIR /app
COPY app.py gunicorn.conf.py ./
COPY assets assets
COPY components components
COPY engine engine
# Compiled now, since a read-only root cannot keep it; readable whatever the checkout's own modes are.
RUN /opt/venv/bin/python -m compileall -q . && chmod -R a+rX .
ENV PATH=/opt/venv/bin:$PATH \
    PYTHONUNBUFFERED=1 \
    BEAMCAP_DATA_DIR=/data \
    BEAMCAP_BIND_HOST=0.0.0.0
USER 10001
VOLUME /data
EXPOSE 8050
HEALTHCHECK --interval=30s --timeout=5s --start-period=20s \
    CMD ["python", "-c", "import http.client as h, os; c = h.HTTPConnection('127.0.0.1', int(os.environ.get('PORT') or 8050)); c.request('GET', '/healthz'); assert c.getresponse().read() == b'OK'"]
CMD ["gunicorn", "app:app"]
