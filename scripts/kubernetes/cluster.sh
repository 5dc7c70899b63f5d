# Starts and removes the one-node cluster. Source it after tools.sh, with $work naming a folder.

tools=$target/kubernetes
cgroups=()

install_kubernetes() {
    local packages=(kubernetes-server=1.34 kubernetes-client=1.34 etcd coredns cni-plugins jq)
    need containerd:containerd ctr:containerd runc:runc ip:iproute2 iptables:iptables openssl:openssl curl:curl
    if [ "$(cat "$tools/packages" 2>/dev/null)" != "${packages[*]}" ]; then
        if ! command -v micromamba >/dev/null; then
            echo "Install micromamba, then try again: Kubernetes comes from conda-forge." >&2
            exit 1
        fi
        echo "Installing ${packages[*]}" >&2
        rm -rf "$tools"
        micromamba create --quiet --yes --prefix "$tools" --override-channels --channel conda-forge "${packages[@]}"
        echo "${packages[*]}" >"$tools/packages"
    fi
}

# One in each hierarchy, for the node to take as its root.
make_cgroups() {
    local path type options own file
    while read -r path type options; do
        if [ "$type" = cgroup ]; then
            # Below this script's own, whose limits then hold for the node too.
            own=$(awk -F: -v options=",$options," '$2 && index(options, "," $2 ",") { print $3 }' /proc/self/cgroup)
            path+=${own%/}
        fi
        mkdir "$path/volery-test-$$"
        cgroups+=("$path/volery-test-$$")
        for file in cpuset.cpus cpuset.mems; do
            if [ "$type" = cgroup ] && [ -e "$path/$file" ]; then cat "$path/$file" >"$path/volery-test-$$/$file"; fi
        done
    done < <(findmnt --raw --noheadings --types cgroup,cgroup2 --output TARGET,FSTYPE,FS-OPTIONS)
}

start_cluster() {
    mkdir "$work/node"
    make_cgroups
    (
        for cgroup in "${cgroups[@]}"; do echo $BASHPID >"$cgroup/cgroup.procs"; done
        # The node ends with this script, even if that is killed.
        exec env -i PATH="$tools/bin:$PATH" HOME="$work/node" setpriv --pdeathsig KILL \
            unshare --net --mount --uts --ipc --cgroup --pid --mount-proc --kill-child \
            scripts/kubernetes/node "$work/node" "$tools"
    ) &
    node=$!
    wait_until node_is_up_or_gone
    kill -0 "$node"
}

# The file shows that the namespaces are made, so that nothing meant for them runs outside.
node_is_up_or_gone() {
    has_ended "$node" || { [ -e "$work/node/log/kubelet.log" ] && kubectl wait node/node --for condition=Ready --timeout 1s; }
}

# Runs a command on the node's network.
on_network() {
    nsenter --net="/proc/$node/ns/net" env -i PATH="$tools/bin:$PATH" HOME="$work/node" "$@"
}

kubectl() {
    on_network kubectl --kubeconfig "$work/node/kubeconfig" --namespace volery "$@"
}

# Copies images from Docker to the node. Each gets the tag `local` too, since `latest` is always pulled.
load_images() {
    local image ctr=(nsenter --mount="/proc/$node/ns/mnt" ctr --namespace k8s.io images)
    docker save "${@/%/:latest}" | "${ctr[@]}" import - >/dev/null
    for image; do
        "${ctr[@]}" tag "docker.io/library/$image":{latest,local} >/dev/null
    done
}

remove_cgroups() {
    local cgroup
    for cgroup in "${cgroups[@]}"; do
        [ ! -d "$cgroup" ] || find "$cgroup" -depth -type d -exec rmdir {} + || return 1
    done
}

remove_cluster() {
    if [ -n "${node:-}" ]; then
        kill -KILL "$node" 2>/dev/null || true
        wait "$node" 2>/dev/null || true
    fi
    # A cgroup can be removed only once its last process has ended.
    wait_until remove_cgroups
}
