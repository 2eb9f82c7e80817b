# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2034
# What the checks of the guarantee share. PROFILE names the emulated disk; Rondo sees only what it measures.
# shellcheck source=tests/selftests/lib.sh
. tests/selftests/lib.sh

dev=/dev/$disk
extra=$PWD/extra
promised=0.01
sysctl -qw fs.aio-max-nr=1000000

# The first check of a VM calibrates, and the others use the profile that it stored.
calibrated_disk() {
	fresh_disk mq-deadline "$@"
	[ -e "$CALIBRATED" ] || rondoctl calibrate --seed 1 "$dev" >/dev/null 2>&1
}

# usage: apply_plan FLAG...   Leaves the plan for `planned`.
apply_plan() {
	rondoctl plan --late $promised --apply "$dev" --json "$@" >"$scratch/plan"
}

planned() {
	jq -e "$1" "$scratch/plan"
}

# usage: reserved COUNT SCENARIO [FLAG]...   Plays so many of the plan's streams under one reservation.
reserved() {
	rondoctl run --process --streams "$1" --rate "$(planned ".streams[0].rate_bytes_per_s * $1 | floor")B/s" \
		--burst "$(planned '.streams[0].burst_s')s" "$dev" -- \
		rondo-load device "$dev" "$2" --only streams --untagged --streams "$1" "${@:3}"
}

# usage: beside SCENARIO [FLAG]...   Starts the small reads and the bulk work, unreserved, in the background.
beside() {
	local part
	for part in discrete bulk; do
		rondo-load device "$dev" "$1" --only $part "${@:2}" >"$scratch/$part" &
	done
}

# usage: figure NAME=VALUE...   Prints a row for the summary.
figure() {
	echo "FIGURE disk=$PROFILE $*"
}

percent() {
	awk "BEGIN { printf \"%.2f%%\", 100 * ($1) }"
}

others='discrete = [{arrivals = "10/s", size = "16KiB"}]
bulk = [{size = "1MiB", outstanding = 4}]'
