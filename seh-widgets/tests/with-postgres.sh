#!/usr/bin/env bash
# Runs a command beside a scratch PostgreSQL on loopback, which SEH_TEST_POSTGRES names.
# Usage: with-postgres.sh COMMAND...
set -euo pipefail

# Debian keeps the server's programs off the PATH.
PATH=$PATH:$(printf '%s\n' /usr/lib/postgresql/*/bin | sort -V | tail -n 1)
command -v initdb >/dev/null || { echo "error: PostgreSQL's initdb is not installed" >&2 && exit 1; }

# PostgreSQL refuses to run as root.
postgres_tool() {
    local command=("$(command -v "$1")" "${@:2}")
    if ((EUID == 0)); then command=(runuser -u postgres -- "${command[@]}"); fi
    (cd "$cluster" && "${command[@]}")
}

clean_up() {
    if [[ -f $cluster/data/postmaster.pid ]]; then
        postgres_tool pg_ctl -D data -m immediate stop >/dev/null || true
    fi
    rm -rf "$cluster"
}

# Not in /tmp, which may be memory, where a benchmark's syncs would be free.
cluster=$(mktemp -d /var/tmp/seh-postgres.XXXXXX)
trap clean_up EXIT
if ((EUID == 0)); then chown postgres "$cluster"; fi
postgres_tool initdb -D data -U postgres -A trust --no-sync --no-locale >/dev/null

# PostgreSQL cannot choose a free port itself.
for attempt in 1 2 3 4 5; do
    port=$((20000 + RANDOM % 10000))
    postgres_tool pg_ctl -D data -l log -w -t 300 -o "-h 127.0.0.1 -p $port -k $cluster" start >/dev/null && break
    if ((attempt == 5)); then cat "$cluster/log" >&2 && exit 1; fi
done

SEH_TEST_POSTGRES="host=127.0.0.1 port=$port user=postgres" "$@"
