# Build it from the project's root: docker build --file deploy/Dockerfile --tag volery .
ARG BUILD_IMAGE=rust:1.95-slim-trixie
ARG RUNTIME_IMAGE=gcr.io/distroless/cc-debian13

FROM ${BUILD_IMAGE} AS build
WORKDIR /source
COPY . .
RUN CARGO_PROFILE_RELEASE_STRIP=true cargo build --release --locked --bin volery \
    && mkdir -p /image/state /image/bin \
    && mv target/release/volery /image/bin/ \
    && rm -r target

FROM ${RUNTIME_IMAGE}
COPY --from=build /image/bin/volery /usr/local/bin/volery
# A new volume takes its owner from this folder.
COPY --from=build --chown=65532:65532 /image/state /var/lib/volery
USER 65532:65532
EXPOSE 7420
ENTRYPOINT ["/usr/local/bin/volery"]
