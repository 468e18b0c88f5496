# Any image with python3 (3.11 or later), its venv module and useradd will do.
ARG BASE=python:3.12-slim-bookworm

# hadolint ignore=DL3006
FROM ${BASE} AS build
COPY requirements.txt /tmp/requirements.txt
RUN python3 -m venv /opt/venv \
    && /opt/venv/bin/pip install --no-cache-dir --only-binary :all: --requirement /tmp/requirements.txt

# hadolint ignore=DL3006
FROM ${BASE}
RUN useradd --uid 10001 --no-create-home beamcap \
    && install --directory --owner beamcap --mode 700 /data
COPY --from=build /opt/venv /opt/venv
WORKDIR /app
COPY app.py gunicorn.conf.py ./
COPY assets assets
COPY components components
COPY engine engine
ENV PATH=/opt/venv/bin:$PATH \
    PYTHONUNBUFFERED=1 \
    BEAMCAP_DATA_DIR=/data
USER 10001
VOLUME /data
EXPOSE 8050
HEALTHCHECK --interval=30s --timeout=5s --start-period=20s \
    CMD ["python", "-c", "import http.client as h; c = h.HTTPConnection('127.0.0.1', 8050); c.request('GET', '/healthz'); assert c.getresponse().read() == b'OK'"]
CMD ["gunicorn", "--bind", "0.0.0.0:8050", "app:server"]
