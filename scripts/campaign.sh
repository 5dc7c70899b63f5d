# The campaign that test-compose and test-kubernetes disturb. Source it with $work naming a folder
# that holds `volery`, and define `metrics` to print the coordinator's metrics.

# Every kind of character that a shell or Redis's configuration treats specially.
redis_password=$' "it\'s" \\x41\\ $HOME $(id) `id` #p\xc3\xa4ss '$RANDOM$'\\\n'

# wait_until COMMAND...: for five minutes at most.
wait_until() {
    local deadline=$((SECONDS + 300))
    until "$@" >"$work/last-try" 2>&1; do
        if [ $SECONDS -ge $deadline ]; then
            echo "Gave up waiting for: $*" >&2
            cat "$work/last-try" >&2
            return 1
        fi
        sleep 0.3
    done
}

metric() {
    metrics | awk -v name="volery_$1" '$1 == name { print $2 }'
}

# metric_is NAME -eq|-ge|-le NUMBER
metric_is() {
    test "$(metric "$1")" "$2" "$3"
}

campaign_of() {
    cat <<TOML
runs = $1
budget = { iterations = 3000 }
problems = [{ suite = "pisinger", instances = "knapPI_?_2000_*" }]
algorithms = [{ name = "ebpso" }, { name = "bpso", population = 10 }]
TOML
}

# Sizes the campaign to about $1 seconds of one core, so that it outlasts the faults with any binary.
write_campaign() {
    local TIMEFORMAT=%U seconds
    campaign_of 2 >"$work/trial.toml"
    { time "$work/volery" run "$work/trial.toml" --out "$work/trial" >/dev/null 2>&3; } 3>&2 2>"$work/seconds"
    seconds=$(<"$work/seconds")
    campaign_of $(($1 * 2000 / 10#${seconds//[.,]/})) >"$work/campaign.toml"
}

# Announces a fault, once the cluster has done more runs since the last one.
next_fault() {
    local remaining
    wait_until metric_is remaining_runs -ge 0
    remaining=$(metric remaining_runs)
    if [ "$remaining" -gt 5 ]; then
        wait_until metric_is remaining_runs -le $((remaining - 5))
        remaining=$(metric remaining_runs)
    fi
    if [ "$remaining" -le 5 ]; then
        echo "The campaign ended too soon for: $1" >&2
        return 1
    fi
    echo "$1, with $remaining runs to do"
}

has_ended() {
    ! kill -0 "$1"
}

# Waits for the client with process id $1, and compares all but the runs' times.
compare_with_local_run() {
    wait_until has_ended "$1"
    wait "$1"
    "$work/volery" run "$work/campaign.toml" --out "$work/local" >/dev/null
    cut -d, -f1-9 "$work/local/runs.csv" >"$work/local.csv"
    cut -d, -f1-9 "$work/cluster/runs.csv" | cmp "$work/local.csv" -
    echo "The cluster's $(($(wc -l <"$work/local.csv") - 1)) runs equal the local ones."
}
