# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# What the selftests share. A test exits 0 if it passes, 4 if it is skipped and otherwise 1.
# Tests touch only disks that they create themselves: emulated ones, null_blk and scsi_debug.
set -eEuo pipefail

# shellcheck source=tests/compare/contenders.sh
. tests/compare/contenders.sh

iosched=$queue/iosched
tracing=/sys/kernel/tracing
scratch=$(mktemp -d)
mnt=$scratch/mnt
cleanups=()
mkdir "$mnt"
chmod 755 "$scratch"

skip() {
	echo "SKIP $*"
	exit 4
}

fail() {
	echo "FAIL $*"
	exit 1
}

# Runs a command when the test ends, last registered first.
defer() {
	cleanups=("$(printf '%q ' "$@")" "${cleanups[@]}")
}

# A function in the background is a shell, and its program would outlive it.
end_job() {
	local children=()
	read -ra children 2>/dev/null <"/proc/$1/task/$1/children" || :
	kill "$1" "${children[@]}" 2>/dev/null
}

clean_up() {
	local command job
	set +e
	trap - ERR
	for job in $(jobs -p); do
		end_job "$job"
	done
	wait
	for command in "${cleanups[@]}"; do
		eval "$command" 2>/dev/null
	done
	detach_disks emua emub
	rmdir "$mnt" && rm -rf "$scratch"
}
trap clean_up EXIT
trap 'echo "FAIL ${BASH_SOURCE[0]##*/}:$LINENO: $BASH_COMMAND"' ERR

need() {
	local program
	for program; do
		command -v "$program" >/dev/null || skip "needs $program"
	done
}

need_module() {
	modprobe -n "$1" 2>/dev/null || skip "needs the module $1"
}

# For tests that judge timing, which a busy or emulated CPU would spoil.
need_steady_clock() {
	[ -z "${RONDO_UNSTEADY:-}" ] || skip "judges timing, so it needs a virtual clock or a real machine"
}

# usage: check WHAT EXPRESSION   The expression is awk's, so it may compare fractions.
check() {
	awk "BEGIN { exit !($2) }" || fail "$1: $2"
	echo "$1: $2"
}

# usage: check_same WHAT ACTUAL EXPECTED
check_same() {
	[ "$2" = "$3" ] || fail "$1: got '$2', expected '$3'"
}

# usage: check_fails STATUS PATTERN COMMAND...
check_fails() {
	local status=0 output
	output=$("${@:3}" 2>&1) || status=$?
	[ $status = "$1" ] || fail "${*:3}: status $status, expected $1: $output"
	grep -qiE "$2" <<<"$output" || fail "${*:3}: '$output' does not match '$2'"
}

# usage: put VALUE FILE   A command, so that check_fails can run it.
put() {
	echo "$1" >"$2"
}

counter() {
	cat "$iosched/$1"
}

scheduler() {
	sed 's/.*\[\(.*\)\].*/\1/' "/sys/block/${1:-$disk}/queue/scheduler"
}

# usage: fresh_disk CONTENDER [MODULE-PARAMETER]...   PROFILE and ROUND_US choose other than the defaults.
fresh_disk() {
	attach_disk "tables/disks/${PROFILE:-hdd-8tb}.toml" "$@"
	select_contender "$1" "${ROUND_US:-1000000}"
}

# usage: make_fs ext4|xfs [DEVICE]   Mounts it on $mnt until the test ends.
make_fs() {
	format_and_mount "$1" "${2:-/dev/$disk}" "$mnt"
	defer umount "$mnt"
}

# usage: make_mapped_fs ext4|xfs FIRST-SECTOR SECTORS   As make_fs, on a piece of the disk behind device-mapper.
make_mapped_fs() {
	modprobe dm-mod
	dmsetup --noudevsync create piece --table "0 $3 linear /dev/$disk $2"
	defer dmsetup --noudevsync remove piece
	dmsetup mknodes
	put "$(cat "$queue/read_ahead_kb")" "$(echo /sys/block/$disk/holders/*)/queue/read_ahead_kb"
	make_fs "$1" /dev/mapper/piece
}

# usage: check_fs ext4|xfs [DEVICE]
check_fs() {
	local command=(xfs_repair -n)
	[ "$1" = xfs ] || command=(e2fsck -fn)
	"${command[@]}" "${2:-/dev/$disk}" >"$scratch/fsck" 2>&1 || fail "$(cat "$scratch/fsck")"
}

# usage: load SCENARIO [FLAG]...   Leaves the figures for `result`.
load() {
	local file=$1
	[ -e "$file" ] || file=tests/scenarios/$1.toml
	rondo-load device "/dev/$disk" "$file" "${@:2}" >"$scratch/result"
}

# usage: result JQ-EXPRESSION
result() {
	jq -e "$1" "$scratch/result"
}

# Writes a scenario from standard input, and prints its name.
scenario() {
	local file
	file=$(mktemp -p "$scratch")
	{ echo 'version = 1' && cat; } >"$file"
	echo "$file"
}

# usage: traced EVENT... -- COMMAND...   Leaves the events in $scratch/trace.
traced() {
	local instance=$tracing/instances/rondo$$
	mkdir $instance
	defer rmdir $instance
	echo 8192 >$instance/buffer_size_kb
	echo mono >$instance/trace_clock
	while [ "$1" != -- ]; do
		echo 1 >"$instance/events/rondo/rondo_$1/enable"
		shift
	done
	"${@:2}"
	sed -n 's/.* \([0-9.]*\): rondo_\([a-z_]*\): [0-9,]* /\1 \2 /p' $instance/trace >"$scratch/trace"
	rmdir $instance
}

# Prints how many traced events match a pattern.
events() {
	grep -cE "$1" "$scratch/trace" || true
}

check_drained() {
	check_same "requests left in the scheduler" \
		"$(cat "$iosched"/{continuous_queued,discrete_queued,bulk_queued,in_flight} | xargs)" "0 0 0 0"
	check_same "watchdog trips" "$(counter watchdog_trips)" 0
}

[ "$(id -u)" = 0 ] || skip "needs root"
need rondo-load jq
need_module emua
need_module rondo-iosched
