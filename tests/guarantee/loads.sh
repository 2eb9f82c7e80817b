# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Runs so many streams of one kind under a reservation, and tells whether the promise was kept.
# usage: . loads.sh constant|viewers|recorders|tuners [middle|inner]
# The place is the tenth of the disk that holds the files. Without one they lie where a new file system puts them.
# shellcheck source=tests/guarantee/lib.sh
. extra/guarantee/lib.sh

kind=$1 place=${2:-} direction=() duration=30
case $kind in
constant) rate=1048576 ;;
viewers) rate=3125000 ;;
recorders) rate=2000000 direction=(--write --segment 10s) writes=segments ;;
tuners) rate=2000000 direction=(--write --synced) writes=synced ;;
*) fail "there is no kind of stream '$kind': choose constant, viewers, recorders or tuners" ;;
esac
case $kind:$place in
*:) ;;
constant:*) fail "constant streams read the whole device: leave out '$place'" ;;
# Such runs are longer, so that a backlog shows.
*:middle) twentieths=9 duration=90 ;;
*:inner) twentieths=18 duration=90 ;;
*) fail "there is no place '$place': choose middle or inner" ;;
esac
workload=$(printf '%s\n' 'streams = [{rate = "1MiB/s"}]' "$others" | scenario)

# usage: reserve_for COUNT COMMAND...
reserve_for() {
	rondoctl run "${direction[@]}" --streams "$1" --rate $(($1 * rate))B/s "$dev" -- "${@:2}"
}

admits() {
	reserve_for "$1" true 2>/dev/null
}

# usage: household COUNT
household() {
	if [ "$kind" = viewers ]; then
		echo "viewers = [{ count = $1, rate = '${rate}B/s', buffer = '8s', burst = '2s' }]"
	else
		echo "recorders = [{ count = $1, rate = '${rate}B/s', kind = '$writes' }]"
	fi | cat - <(printf '%s\n' "duration = '${duration}s'" 'starts = "15s"' 'small_reads = "5/s"') | scenario
}

# usage: prepare_for COUNT   Makes the files, and opens admission, so that nothing learnt from here on refuses a run.
prepare_for() {
	local twentieth=$(($(cat /sys/block/$disk/size) / 20 & ~2047))
	put 1 "$iosched/admit_access_us"
	put 16777216 "$iosched/admit_rate_kib"
	[ "$kind" != constant ] || return 0
	put 1000000 /sys/module/$disk/parameters/store_max_kib
	if [ -n "$place" ]; then make_mapped_fs xfs $((twentieths * twentieth)) $((2 * twentieth)); else make_fs xfs; fi
	put 32 /sys/module/$disk/parameters/store_max_kib
	rondo-load home "$mnt" "$(household "$1")" --prepare
}

# usage: keeps_promise COUNT
keeps_promise() {
	if [ "$kind" = constant ]; then
		beside "$workload" --duration 30s
		reserve_for "$1" rondo-load device "$dev" "$workload" --only streams --untagged --streams "$1" --duration 30s
		wait
	else
		rm -rf "$mnt"/made-*
		sync
		put 3 /proc/sys/vm/drop_caches
		reserve_for "$1" rondo-load home "$mnt" "$(household "$1")"
	fi >"$scratch/result"
	result "{count: $1, streams, viewers, segments}" | jq -c .
	result "if .streams then .streams.late_share <= $promised
		else (.viewers.frozen_s // 0) < 0.001 and .segments.late == 0 end" >/dev/null
}
