# Builds Gearsloth from a checkout. In the checkout's root, run:
#   docker build -f packaging/container/Dockerfile -t gearsloth .
ARG BASE=debian:bookworm-slim

FROM ${BASE} AS build
RUN apt-get update \
 && apt-get install -y --no-install-recommends default-jdk-headless make maven unzip \
 && rm -rf /var/lib/apt/lists/*
WORKDIR /src
COPY . .
RUN make build && packaging/lay-out /opt/gearsloth

# The job server has no official image, so the Compose file builds this one.
FROM ${BASE} AS gearmand
RUN apt-get update \
 && apt-get install -y --no-install-recommends gearman-job-server tini \
 && rm -rf /var/lib/apt/lists/*
USER 10001:10001
EXPOSE 4730
ENTRYPOINT ["tini", "--"]
CMD ["gearmand", "--log-file=stderr"]

FROM ${BASE} AS gearsloth
RUN apt-get update \
 && apt-get install -y --no-install-recommends ca-certificates curl default-jre-headless tini \
 && rm -rf /var/lib/apt/lists/* \
 && groupadd --gid 10001 gearsloth \
 && useradd --uid 10001 --gid 10001 --home-dir /var/lib/gearsloth --shell /usr/sbin/nologin gearsloth \
 && install -d -o 10001 -g 0 -m 770 /var/lib/gearsloth
COPY --from=build /opt/gearsloth /opt/gearsloth
RUN /opt/gearsloth/bin/share-classes.sh
# Nothing is written outside this one folder, so the root may be read-only.
ENV PATH=/opt/gearsloth/bin:$PATH TMPDIR=/var/lib/gearsloth LANG=C.UTF-8
VOLUME /var/lib/gearsloth
WORKDIR /var/lib/gearsloth
USER 10001:10001
# The commands of "gearsloth work" may leave children behind, which tini reaps.
ENTRYPOINT ["tini", "--"]
CMD ["gearslothd"]
