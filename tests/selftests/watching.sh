# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# What the tests of `rondoctl watch` share.
# shellcheck source=tests/selftests/lib.sh
. tests/selftests/lib.sh
need fio
[ -e /sys/kernel/btf/vmlinux ] || skip "needs a kernel with BTF"

dev=/dev/$disk
faults=/sys/module/$disk/parameters

# usage: watched [FLAG]... -- COMMAND...   Leaves the lines in $scratch/watch.
# Starting watch, fio or jq takes an emulated CPU seconds, so the tests do much under one watch.
watched() {
	local flags=() watcher
	while [ "$1" != -- ]; do
		flags+=("$1")
		shift
	done
	: >"$scratch/watch"
	rondoctl watch "$dev" --json "${flags[@]}" >"$scratch/watch" &
	watcher=$!
	until [ -s "$scratch/watch" ]; do
		kill -0 $watcher
		sleep 0.1
	done
	"${@:2}"
	kill $watcher
	wait $watcher
	tail -n 1 "$scratch/watch" >"$scratch/summary"
}

# usage: summary JQ-EXPRESSION   Prints its values on one line.
summary() {
	jq -r "[$1] | map(tostring) | join(\" \")" "$scratch/summary"
}

# usage: job FIO-FLAG...   Direct I/O on the disk. FIO is the program.
job() {
	"${FIO:-fio}" --name=job --filename="$dev" --direct=1 --ioengine=libaio --thread --norandommap --bs=4k \
		--output=/dev/null "$@"
}

# usage: stalled AFTER-SECONDS MILLISECONDS COMMAND...
stalled() {
	(sleep "$1" && put "$2" "$faults/stall_ms") &
	"${@:3}"
	wait $!
}
