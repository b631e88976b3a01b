# One image for the five services and the worker: docker build -f deploy/Dockerfile -t zhlavi:0.1.0 .
FROM python:3.11-slim AS build
ENV PIP_NO_CACHE_DIR=1 PIP_DISABLE_PIP_VERSION_CHECK=1
WORKDIR /src
COPY pyproject.toml constraints.txt README.md ./
COPY shared shared
COPY services services
COPY cli cli
# The first install fixes the build backend's version, which pip's own isolation would leave open.
RUN python -m venv /opt/build \
    && /opt/build/bin/pip install --constraint constraints.txt hatchling \
    && /opt/build/bin/hatchling build --target wheel \
    && python -m venv /opt/zhlavi \
    && /opt/zhlavi/bin/pip install --only-binary :all: --constraint constraints.txt dist/*.whl

FROM python:3.11-slim
RUN useradd --uid 10001 --user-group --no-create-home --home-dir /tmp --shell /usr/sbin/nologin zhlavi
COPY --from=build /opt/zhlavi /opt/zhlavi
COPY --chmod=644 deploy/gunicorn.conf.py /opt/zhlavi/gunicorn.conf.py
# NumPy would start a thread for each core of the host, whatever share of them the container has.
ENV PATH=/opt/zhlavi/bin:$PATH PYTHONUNBUFFERED=1 OPENBLAS_NUM_THREADS=1
USER 10001:10001
WORKDIR /opt/zhlavi
EXPOSE 8000
CMD ["gunicorn", "-c", "/opt/zhlavi/gunicorn.conf.py", "-b", "0.0.0.0:8000", "zhlavi.wsgi:create_app()"]
