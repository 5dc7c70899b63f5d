# Makes stand-ins for the images that deploy/ would pull, and names them in the variables that
# compose.yaml reads. They are kept, and made again when what they come from changes.
# Source it after tools.sh, with $work naming a temporary folder.

export VOLERY_IMAGE=volery-test VOLERY_REDIS_IMAGE=volery-stand-in-debian
export VOLERY_RUNTIME_IMAGE=volery-stand-in-runtime VOLERY_BUILD_IMAGE=volery-stand-in-rust

image_id() {
    docker image inspect --format '{{.Id}}' "$1" 2>/dev/null
}

# stand_in IMAGE FUNCTION INPUT...: has the function make the image, unless the same function made
# it from the same inputs. The function gets the image's name and a LABEL instruction.
stand_in() {
    local image=$1 make=$2 source old
    source=$({ declare -f "$make" && echo "${@:3}"; } | sha256sum | cut -c1-32)
    [ "$(docker image inspect --format '{{.Config.Labels.source}}' "$image" 2>/dev/null)" != "$source" ] || return 0
    echo "Making $image"
    old=$(image_id "$image") || true
    "$make" "$image" "LABEL source=$source" >/dev/null
    # This fails while a cached build rests on it.
    [ -z "$old" ] || docker image rm "$old" >/dev/null 2>&1 || true
}

make_debian() {
    need debootstrap:debootstrap
    local root=$work/debian mirror
    # A new machine has no package lists to read the mirror from.
    apt-get update -qq
    mirror=$(apt-get indextargets --format '$(REPO_URI)' 'Origin: Debian' 'Label: Debian' | sed -n 1p)
    # Its mounts end with the namespace, even if it is interrupted.
    unshare --mount debootstrap --variant=minbase --include=gcc,libc6-dev,redis-server,curl trixie "$root" "$mirror"
    rm -r "$root"/var/cache/apt/archives "$root"/usr/share/{doc,locale,man}
    tar -c -C "$root" . | docker import --change "$2" --change 'WORKDIR /tmp' - "$1"
    rm -r "$root"
}

# Prints an archive of the C library and of the files named in $1.
c_library_and() {
    docker run --rm --network none --log-driver none --workdir / "$VOLERY_REDIS_IMAGE" \
        sh -c "tar -ch lib*/ld-linux* lib/*-linux-gnu/libc.so.* $1"
}

# Like the real runtime image, this one has the C library and no shell.
make_runtime() {
    c_library_and 'lib/*-linux-gnu/libm.so.* lib/*-linux-gnu/libgcc_s.so.*' | docker import --change "$2" - "$1"
}

# Kubernetes holds each pod's namespaces open with a process that does nothing.
make_pause() {
    c_library_and bin/sleep | docker import --change "$2" --change 'ENTRYPOINT ["/bin/sleep", "infinity"]' - "$1"
}

# Makes image $1, with label $2, from Debian and folder $3, whose opt/rust/bin is put on the PATH.
debian_and() {
    local container status=0
    container=$(docker create "$VOLERY_REDIS_IMAGE" sh)
    docker cp "$3/." "$container:/" &&
        docker commit --change "$2" --change 'ENV PATH=/opt/rust/bin:/usr/bin:/bin' "$container" "$1" || status=$?
    docker rm "$container"
    rm -r "$3"
    return $status
}

make_rust() {
    local root=$work/rust
    mkdir -p "$root/opt/rust" "$root/.cargo"
    cp -r "$(rustc --print sysroot)"/{bin,lib} "$root/opt/rust"
    cargo vendor --locked --respect-source-config --quiet "$root/opt/crates"
    printf '[source]\ncrates-io.replace-with = "local"\nlocal.directory = "/opt/crates"\n' >"$root/.cargo/config.toml"
    debian_and "$1" "$2" "$root"
}

# Its `cargo` only copies VOLERY_BIN into place, so the rest of the Dockerfile is still tested.
make_prebuilt() {
    local root=$work/prebuilt
    install -D "$VOLERY_BIN" "$root/opt/volery"
    printf '#!/bin/sh\ninstall -D /opt/volery target/release/volery\n' | install -D /dev/stdin "$root/opt/rust/bin/cargo"
    debian_and "$1" "$2" "$root"
}

make_stand_ins() {
    local debian
    stand_in "$VOLERY_REDIS_IMAGE" make_debian
    debian=$(image_id "$VOLERY_REDIS_IMAGE")
    stand_in "$VOLERY_RUNTIME_IMAGE" make_runtime "$debian"
    if [ -n "${VOLERY_BIN:-}" ]; then
        echo "Using $VOLERY_BIN, and compiling nothing"
        VOLERY_BUILD_IMAGE=volery-stand-in-prebuilt
        stand_in "$VOLERY_BUILD_IMAGE" make_prebuilt "$debian" "$(sha256sum <"$VOLERY_BIN")"
    else
        stand_in "$VOLERY_BUILD_IMAGE" make_rust "$debian" "$(rustc --version)" "$(sha256sum <Cargo.lock)"
    fi
}

# The scripts use the image's own binary as the client and for the local run. This machine's C
# library may be too old for it, so $1 starts it with the image's.
copy_binary_to() {
    local container root=$work/image loader libraries
    mkdir "$root"
    container=$(docker create "$VOLERY_IMAGE")
    docker export "$container" | tar -x -C "$root" --exclude dev
    docker rm --volumes "$container" >/dev/null
    loader=("$root"/lib*/ld-linux*)
    libraries=("$root"/lib/*-linux-gnu)
    printf '#!/bin/bash\nexec %q --library-path %q %q "$@"\n' "$loader" "$libraries" "$root/usr/local/bin/volery" >"$1"
    chmod +x "$1"
}
