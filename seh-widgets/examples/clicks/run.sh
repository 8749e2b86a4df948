#!/usr/bin/env bash
# Measures counter clicks over HTTP, and the memory of 10,000 live pages. Needs Linux, wrk and curl.
# PostgreSQL is measured if SEH_TEST_POSTGRES names a scratch database, as tests/with-postgres.sh does.
set -euo pipefail
cd "$(dirname "$0")/../../.."
cargo build --quiet --release -p seh-widgets --features redb,postgres --example clicks

target=${CARGO_TARGET_DIR:-target}
# Not in /tmp, which may be memory, where redb's syncs would be free.
scratch=$(mktemp -d "$target/clicks.XXXXXX")
declare -A origin pid
trap 'kill "${pid[@]}"; rm -rf "$scratch"' EXIT

# Opens pages as one visitor, and prints the URL of each one's button.
open_pages() {
    curl -sf -b "$scratch/$1.jar" -c "$scratch/$1.jar" "${origin[$1]}/?[1-$2]" | grep -o '/_seh/[^"]*/Click'
}

start() {
    mkfifo "$scratch/$1.out"
    "$target/release/examples/clicks" "$@" >"$scratch/$1.out" &
    pid[$1]=$!
    read -r "origin[$1]" <"$scratch/$1.out"
    open_pages "$1" 256 >"$scratch/$1.urls"
}

cat >"$scratch/clicks.lua" <<'LUA'
local requests, turn = {}, 0
function init(args)
  local headers = { Cookie = "seh-visitor=" .. args[2], Accept = "application/json", ["Sec-Fetch-Site"] = "same-origin" }
  for url in io.lines(args[1]) do requests[#requests + 1] = wrk.format("POST", url, headers, "") end
end
function request()
  turn = turn % #requests + 1
  return requests[turn]
end
LUA

cpu_ticks() { awk '{ print $14 + $15 }' "/proc/${pid[$1]}/stat"; }

# Adds one round to the server's rates, and to its microseconds of CPU time for each click.
measure() {
    local visitor report ticks
    ticks=$(cpu_ticks "$1")
    visitor=$(awk '$6 == "seh-visitor" { print $7 }' "$scratch/$1.jar")
    report=$(wrk -t1 -c"${CONNECTIONS:-64}" -d3s --timeout 10s -s "$scratch/clicks.lua" "${origin[$1]}" \
        -- "$scratch/$1.urls" "${visitor:-0123456789abcdef0123456789abcdef}")
    if grep -E 'Non-2xx|Socket errors' <<<"$report" >&2; then exit 1; fi
    awk '/^Requests\/sec/ { printf "%.0f\n", $2 }' <<<"$report" >>"$scratch/$1.rates"
    awk -v micros=$((($(cpu_ticks "$1") - ticks) * 1000000 / $(getconf CLK_TCK))) \
        '/ requests in / { printf "%.1f\n", micros / $1 }' <<<"$report" >>"$scratch/$1.cpu"
}

resident_kib() { awk '/^VmRSS/ { print $2 }' "/proc/${pid[memory]}/status"; }
median() { sort -g | awk '{ all[NR] = $1 } END { print all[int((NR + 1) / 2)], "(" all[1], "to", all[NR] ")" }'; }

start plain
start memory
before=$(resident_kib)
open_pages memory $((10000 - 256)) >/dev/null
echo "resident memory: $before KiB with 256 pages, $(resident_kib) KiB with 10,000"

servers=(plain memory redb)
start redb "$scratch/pages.redb"
if [[ -v SEH_TEST_POSTGRES ]]; then
    start postgres "$SEH_TEST_POSTGRES"
    servers+=(postgres)
fi

# Interleaved, so that a change in the machine's load falls on all alike.
for _ in 1 2 3 4 5 6 7; do
    for server in "${servers[@]}"; do measure "$server"; done
done
for server in "${servers[@]}"; do
    echo "$server: $(median <"$scratch/$server.rates") clicks/s, $(median <"$scratch/$server.cpu") µs of CPU each"
done
echo "memory / plain: $(paste "$scratch"/{memory,plain}.rates | awk '{ printf "%.2f\n", $1 / $2 }' | median)"
