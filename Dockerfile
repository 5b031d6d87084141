FROM python:3.12-slim

ENV PYTHONUNBUFFERED=1 STATUSBOARD_DATA=/data
WORKDIR /source
COPY requirements/base.txt requirements/
RUN pip install --no-cache-dir -r requirements/base.txt
COPY . .
RUN pip install --no-cache-dir --no-deps . \
    && useradd --system statusboard \
    && install -d -o statusboard -m 700 /data

USER statusboard
WORKDIR /data
EXPOSE 8000
CMD ["statusboard", "serve", "--host", "0.0.0.0"]
