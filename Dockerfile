# Any pair of bases will do if the runtime's glibc is no older than the builder's.
ARG BUILD_IMAGE=docker.io/library/rust:1.95-slim-trixie
ARG RUNTIME_IMAGE=gcr.io/distroless/cc-debian13:nonroot

FROM ${BUILD_IMAGE} AS build
ARG PROFILE=release
WORKDIR /source
# The dependencies have a layer of their own, which only these two files change. Cargo wants a file
# for each target that the manifest names; the empty ones are never compiled.
COPY Cargo.toml Cargo.lock ./
RUN mkdir src benches && touch src/lib.rs src/main.rs \
    && sed -n '/^\[\[bench\]\]/{n;s|^name = "\(.*\)".*|benches/\1.rs|p}' Cargo.toml | xargs touch \
    && cargo tree --locked --edges normal --depth 1 --prefix none >dependencies \
    && cargo build --locked --profile "${PROFILE}" \
        $(sed '1d; s/^\([^ ]*\) v\([^ ]*\).*/--package=\1@\2/' dependencies)
COPY config config
COPY examples examples
COPY src src
RUN cargo install --locked --profile "${PROFILE}" --path . --root /built && strip /built/bin/replenish

FROM ${RUNTIME_IMAGE}
COPY --from=build /built/bin/replenish /usr/local/bin/replenish
# The service writes no file, so the container can run with --read-only.
USER 65532:65532
# On this address it starts only with keys (REPLENISH_API_KEYS) or REPLENISH_ALLOW_UNAUTHENTICATED=true.
ENV REPLENISH_LISTEN=0.0.0.0:8080 REPLENISH_LOG_FORMAT=json
EXPOSE 8080
HEALTHCHECK --interval=10s --timeout=5s --start-period=5s CMD ["/usr/local/bin/replenish", "healthcheck"]
ENTRYPOINT ["/usr/local/bin/replenish"]
CMD ["serve"]
