# From the top of a checkout:
#   docker build -f deploy/Dockerfile -t boltzd .
#   docker run -p 127.0.0.1:8642:8642 -v boltzd:/var/lib/boltzd -e BOLTZD_OPEN=true boltzd
# BOLTZD_OPEN lets in anyone who reaches the port. To publish it beyond loopback, mount a file of tokens and
# name it in BOLTZD_TOKEN_FILE instead.

FROM debian:12 AS build
COPY deploy/install-packages deploy/packages /source/deploy/
RUN /source/deploy/install-packages build package
COPY . /source
RUN /source/deploy/package /packages

FROM debian:12-slim
COPY --from=build /packages /packages
RUN apt-get update \
    && apt-get install -y --no-install-recommends /packages/*.deb \
    && rm -rf /var/lib/apt/lists/* /packages \
    && useradd --system --user-group boltzd \
    && install -d -m 700 -o boltzd -g boltzd /var/lib/boltzd
USER boltzd
ENV BOLTZD_LISTEN=0.0.0.0:8642 BOLTZD_DATA=/var/lib/boltzd
VOLUME /var/lib/boltzd
EXPOSE 8642
ENTRYPOINT ["boltzd"]
