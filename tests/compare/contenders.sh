# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Sets the emulated disk up for one contender, inside the VM.
#
# A contender is a scheduler and any of these, joined by "+":
#   rt        the streams are in the RT class; always so for Rondo
#   depthN    the drive's queue is cut to N
#   iocost    blk-iocost, with weights for streams, small reads and bulk work
#   enabled   `rondoctl enable`, in place of only selecting Rondo and setting its round
#   raN       N KiB of read-ahead
#   tagsN     N scheduler tags
#   reserved  the service that runs the streams has reservations, and nothing is tagged
#   NAME=V    one of Rondo's settings
# The stock schedulers get 256 tags unless they ask for another number. Rondo, if selected by hand, has the default.

disk=emua
queue=/sys/block/$disk/queue

has() {
	[[ +$1+ == *+$2+* ]]
}

# usage: detach_disks DISK...   udev, and a layer that has just been stopped, hold a disk open for a moment.
detach_disks() {
	local name
	for name; do
		for _ in $(seq 50); do
			[ ! -d "/sys/module/$name" ] || modprobe -qr "$name" || { sleep 0.2 && continue; }
			continue 2
		done
		modprobe -r "$name"
	done
}

# usage: attach_disk PROFILE CONTENDER [MODULE-PARAMETER]...
attach_disk() {
	local parameters depth=()
	read -ra parameters < <(rondo-load emudisk "$1")
	[[ $2 =~ \+depth([0-9]+) ]] && depth=("depth=${BASH_REMATCH[1]}")
	detach_disks $disk
	modprobe $disk "${parameters[@]}" "${depth[@]}" "${@:3}"
}

# The kernel takes a number under four for four, so fewer can only be had as a scheduler's default.
set_tags() {
	[ "$(<$queue/nr_requests)" = "$1" ] || echo "$1" >$queue/nr_requests
	if [ "$(<$queue/nr_requests)" != "$1" ]; then
		echo "$disk has $(<$queue/nr_requests) tags, not $1: ask for the scheduler's default, or for at least 4" >&2
		exit 1
	fi
}

# usage: select_contender CONTENDER ROUND-US
select_contender() {
	local scheduler=${1%%+*} word
	modprobe -q "$scheduler-iosched" || modprobe -q "$scheduler" || true
	if has "$1" enabled; then
		rondoctl enable /dev/$disk >/dev/null
	else
		echo "$scheduler" >$queue/scheduler
	fi
	if [ "$scheduler" = rondo ]; then
		echo "$2" >$queue/iosched/round_us
		for word in ${1//+/ }; do
			[[ $word != *=* ]] || echo "${word#*=}" >"$queue/iosched/${word%=*}"
		done
	fi
	if [[ $1 =~ \+tags([0-9]+) ]]; then
		set_tags "${BASH_REMATCH[1]}"
	elif [[ $scheduler != @(rondo|none) ]]; then
		set_tags 256
	fi
	if [[ $1 =~ \+ra([0-9]+) ]]; then
		echo "${BASH_REMATCH[1]}" >$queue/read_ahead_kb
	fi
}

# usage: start_afresh CONTENDER READ-AHEAD-KIB   With an empty cache, and from the kernel's defaults.
start_afresh() {
	sync
	echo 3 >/proc/sys/vm/drop_caches
	rondoctl disable /dev/$disk >/dev/null 2>&1 || true
	echo none >$queue/scheduler
	echo "$2" >$queue/read_ahead_kb
	select_contender "$1" 1000000
}

# Each kind of load runs in a cgroup of its own. The kernel picks its model of a hard disk.
run_under_iocost() {
	local number group kind parts
	local -A weight=([streams]=10000 [discrete]=2000 [bulk]=100)
	number=$(cat /sys/block/$disk/dev) parts=$(mktemp -d)
	echo "$number enable=1 ctrl=auto" >/sys/fs/cgroup/io.cost.qos
	for kind in "${!weight[@]}"; do
		group=/sys/fs/cgroup/$kind
		mkdir -p "$group"
		echo "${weight[$kind]}" >"$group/io.weight"
		(echo 0 >"$group/cgroup.procs" && exec "$@" --only "$kind") >"$parts/$kind" &
	done
	wait
	jq -ces 'select(length == 3) | [.[] | to_entries[]] | sort_by(.value.requests) | from_entries' "$parts"/*
	rm -r "$parts"
}

# usage: run_load CONTENDER RONDO-LOAD-ARGUMENT...
run_load() {
	local command=(rondo-load "${@:2}")
	has "$1" rt || has "$1" rondo || command+=(--untagged)
	if has "$1" iocost; then
		run_under_iocost "${command[@]}"
	else
		"${command[@]}"
	fi
}

# usage: most_that_fit GUESS TEST   Steps away by ever more until the answer changes, then halves the gap.
most_that_fit() {
	local fits=0 too_many=0 streams=$(($1 > 0 ? $1 : 1)) step=1
	while [ $((too_many - fits)) != 1 ]; do
		if "$2" "$streams"; then fits=$streams; else too_many=$streams; fi
		if [ "$too_many" = 0 ]; then
			streams=$((fits + step))
		elif [ "$fits" = 0 ] && [ "$too_many" -gt $step ]; then
			streams=$((too_many - step))
		else
			streams=$(((fits + too_many) / 2))
		fi
		step=$((2 * step))
	done
	echo "$fits"
}

# usage: format_and_mount ext4|xfs DEVICE DIRECTORY   Writes as little as it can: the disk is huge.
format_and_mount() {
	if [ "$1" = ext4 ]; then
		mke2fs -qF -t ext4 -T largefile4 -O sparse_super2 -J size=128 \
			-E nodiscard,lazy_itable_init,lazy_journal_init,num_backup_sb=0 "$2"
		modprobe -qa crc32c_generic ext4 || true
		mount -t ext4 -o noatime,noinit_itable,no_prefetch_block_bitmaps "$2" "$3"
	else
		mkfs.xfs -qfK -l size=64m "$2"
		modprobe -qa crc32c_generic xfs || true
		mount -t xfs -o noatime "$2" "$3"
	fi
}
