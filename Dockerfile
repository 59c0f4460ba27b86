FROM rust:1.95.0-bookworm AS build
WORKDIR /source
COPY . .
RUN --mount=type=cache,target=/usr/local/cargo/registry \
    --mount=type=cache,target=/source/target \
    cargo build --release --locked --bin hedgewatch && cp target/release/hedgewatch /hedgewatch

FROM debian:bookworm-20261005-slim
# Debian's archive drops a version once it is superseded, so a pin would break the build.
# hadolint ignore=DL3008
RUN apt-get update \
    && apt-get install --yes --no-install-recommends ca-certificates curl tzdata \
    && rm -rf /var/lib/apt/lists/* \
    && useradd --uid 10001 --user-group --no-log-init --create-home \
        --home-dir /var/lib/hedgewatch --shell /usr/sbin/nologin hedgewatch
COPY --from=build /hedgewatch /usr/local/bin/hedgewatch

# The defaults are then /etc/hedgewatch/config.toml and /var/lib/hedgewatch/hedgewatch.db.
ENV XDG_CONFIG_HOME=/etc XDG_DATA_HOME=/var/lib
USER 10001:10001
WORKDIR /var/lib/hedgewatch
EXPOSE 9715
HEALTHCHECK --interval=15s --timeout=5s --start-period=2m \
    CMD ["curl", "--fail", "--silent", "--noproxy", "*", "http://127.0.0.1:9715/readyz"]
ENTRYPOINT ["hedgewatch"]
CMD ["run"]
