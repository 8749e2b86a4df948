#!/usr/bin/env bash
# Runs a command beside a scratch PostgreSQL on loopback, which SEH_TEST_POSTGRES names.
# If PgBouncer is installed, SEH_TEST_PGBOUNCER names one that pools it by transaction.
# SEH_TEST_PG_CTL names a script that takes `stop` or `start`, for that PostgreSQL.
# Usage: with-postgres.sh COMMAND...
set -euo pipefail

# Debian keeps the server's programs off the PATH.
PATH=$PATH:/usr/sbin:$(printf '%s\n' /usr/lib/postgresql/*/bin | sort -V | tail -n 1)
command -v initdb >/dev/null || { echo "error: PostgreSQL's initdb is not installed" >&2 && exit 1; }

# Both servers refuse to run as root.
postgres_tool() {
    local command=("$(command -v "$1")" "${@:2}")
    if ((EUID == 0)); then command=(runuser -u postgres -- "${command[@]}"); fi
    (cd "$cluster" && "${command[@]}")
}

clean_up() {
    if [[ -f $cluster/pgbouncer.pid ]]; then kill "$(<"$cluster/pgbouncer.pid")" || true; fi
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
    control=(pg_ctl -D data -l log -w -t 300 -o "-h 127.0.0.1 -p $port -k $cluster -N 300")
    postgres_tool "${control[@]}" start >/dev/null && break
    if ((attempt == 5)); then cat "$cluster/log" >&2 && exit 1; fi
done

export SEH_TEST_PG_CTL=$cluster/control.sh
{ declare -p PATH cluster control && declare -f postgres_tool; } >"$SEH_TEST_PG_CTL"
echo "postgres_tool \"\${control[@]}\" \"\$1\" >/dev/null" >>"$SEH_TEST_PG_CTL"

start_pgbouncer() {
    echo '"postgres" ""' >"$cluster/users"
    cat >"$cluster/pgbouncer.ini" <<INI
[databases]
* = host=127.0.0.1 port=$port
[pgbouncer]
listen_addr = 127.0.0.1
listen_port = $1
unix_socket_dir =
auth_type = trust
auth_file = $cluster/users
pool_mode = transaction
; Fewer than a store's connections, and taken in turn, so that each meets several.
default_pool_size = 5
server_round_robin = 1
logfile = $cluster/pgbouncer.log
pidfile = $cluster/pgbouncer.pid
INI
    chmod a+r "$cluster"/{users,pgbouncer.ini}
    : >"$cluster/pgbouncer.log" && chmod a+w "$cluster/pgbouncer.log"
    postgres_tool pgbouncer -q -d pgbouncer.ini
    for _ in {1..300}; do
        if grep -q 'process up' "$cluster/pgbouncer.log"; then return 0; fi
        if grep -q FATAL "$cluster/pgbouncer.log"; then break; fi
        sleep 0.1
    done
    return 1
}

if command -v pgbouncer >/dev/null; then
    for attempt in 1 2 3 4 5; do
        pooled_port=$((20000 + RANDOM % 10000))
        start_pgbouncer "$pooled_port" && break
        if ((attempt == 5)); then cat "$cluster/pgbouncer.log" >&2 && exit 1; fi
    done
    export SEH_TEST_PGBOUNCER="host=127.0.0.1 port=$pooled_port user=postgres"
fi

SEH_TEST_POSTGRES="host=127.0.0.1 port=$port user=postgres" "$@"
