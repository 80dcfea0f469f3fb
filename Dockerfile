# Any Debian image with Python 3.11 and its venv module will do.
ARG BASE_IMAGE=python:3.11-slim-bookworm

FROM ${BASE_IMAGE} AS build
ENV PATH=/opt/unripple/bin:$PATH PIP_NO_CACHE_DIR=1 PIP_DISABLE_PIP_VERSION_CHECK=1
WORKDIR /source
COPY docker/requirements.txt ./
RUN python3 -m venv /opt/unripple && pip install --only-binary :all: --no-deps -r requirements.txt
COPY pyproject.toml README.md LICENSE ./
COPY service service
COPY docker/entrypoint /opt/unripple/bin/
RUN pip install --no-deps . && pip check
# The solver is compiled for this CPU. If that has AVX-512, it is also compiled for those that have only AVX2.
ENV NUMBA_CACHE_DIR=/opt/unripple/kernel WARM_UP="from unripple.core.kernels import warm_up; warm_up()"
RUN entrypoint python -c "$WARM_UP" \
    && if [ "$(entrypoint printenv NUMBA_CPU_NAME)" = x86-64-v4 ]; then \
        NUMBA_CPU_NAME=x86-64-v3 entrypoint python -c "$WARM_UP"; \
    fi

FROM ${BASE_IMAGE} AS runtime
RUN useradd --uid 10001 --no-create-home unripple && install --directory --owner unripple --group unripple /data
COPY --from=build /opt/unripple /opt/unripple
# On this address the server refuses to start without UNRIPPLE_API_KEY.
ENV PATH=/opt/unripple/bin:$PATH UNRIPPLE_STORE=/data UNRIPPLE_HOST=0.0.0.0 UNRIPPLE_PORT=8000
USER 10001
WORKDIR /data
VOLUME /data
ENTRYPOINT ["entrypoint"]

# The default image. Its health check suits only the API, so Compose runs everything else in the stage above.
FROM runtime AS api
EXPOSE 8000
HEALTHCHECK --interval=15s --timeout=10s --start-period=40s \
    CMD python -c "import httpx; httpx.get('http://127.0.0.1:$UNRIPPLE_PORT/readyz', trust_env=False).raise_for_status()"
CMD ["unripple", "serve"]
