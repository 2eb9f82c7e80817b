# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2154
# Things that happen to a disk in use. Each takes a moment, checks that it took effect where that
# can be seen, and leaves the disk as it found it. verified.sh sets the variables.

emulator=/sys/module/emua/parameters

# usage: cycle_through FILE VALUE...
cycle_through() {
	local value
	for value in "${@:2}"; do
		put "$value" "$1"
		sleep 0.05
	done
}

switch_scheduler() {
	local other
	modprobe -qa bfq kyber-iosched || true
	for other in none mq-deadline bfq kyber; do
		cycle_through "$queue/scheduler" $other
		select_rondo
		sleep 0.05
	done
}

switch_policy() {
	put 10000 "$iosched/round_us"
	sleep 0.1
	cycle_through "$iosched/policy" "${policies[@]}"
	select_rondo
}

# The ends of each range. A round of 10 s is left to extremes.test: every hazard would wait for it.
ends=(round_us=10000:1000000 max_depth=1:1024 discrete_floor_pct=0:40 bulk_floor_pct=0:40 rescue=0:1
	cycle_mini_cycles=1:1000 cycle_greed=none:full cycle_order=fcfs:gated cycle_overrun=cut:carry
	cycle_c_period_us=1:10000000 partition_streams=0:65536 partition_large=0:65536 partition_small=0:65536
	partition_large_kib=1:65536 partition_large_pct=0:100 partition_queue_rounds=1:1000
	profile_access_us=1:1000000 profile_rate_kib=1:16777216 admit_access_us=1:1000000
	admit_rate_kib=1:16777216 admit_budget_us=1:10000000)

choose_extremes() {
	local entry values
	for entry in "${ends[@]}"; do
		IFS=: read -ra values <<<"${entry#*=}"
		put "${values[RANDOM % 2]}" "$iosched/${entry%=*}"
	done
}

extreme_settings() {
	local entry value before=()
	for entry in "${ends[@]}"; do
		read -r value <"$iosched/${entry%=*}"
		before+=("${entry%=*}=$value")
	done
	choose_extremes
	sleep 1
	for entry in "${before[@]}"; do
		put "${entry#*=}" "$iosched/${entry%=*}"
	done
}

reload_module() {
	check_fails 1 'in use' rmmod rondo-iosched
	put none "$queue/scheduler"
	rmmod rondo-iosched
	modprobe rondo-iosched
	select_rondo
	sleep 0.1
}

change_nr_requests() {
	cycle_through "$queue/nr_requests" 4 257 5 33 "$(<"$queue/nr_requests")"
}

# usage: while_idle COMMAND...
while_idle() {
	put 1 "$cgroups/verified/cgroup.freeze"
	eventually "the verified I/O pauses" grep -q 'frozen 1' "$cgroups/verified/cgroup.events"
	# Not fsfreeze: it would wait for the writes that a paused io_uring has yet to reap. The second
	# sync waits for the discards that the first brings about.
	sync && sync
	eventually "the disk is idle" grep -qE '^ *0 +0$' "/sys/block/$disk/inflight"
	"$@"
	put 0 "$cgroups/verified/cgroup.freeze"
}

# 6.1's scsi_debug fails a command, under any scheduler, if it holds more than a lowered depth allows.
change_depth() {
	local depth=/sys/block/$disk/device/queue_depth
	if [[ $(uname -r) == 6.1.* ]]; then
		while_idle put 1 "$depth"
		sleep 0.05
		cycle_through "$depth" 2 3 4
	else
		cycle_through "$depth" 1 3 2 4
	fi
}

# The kernel takes the scheduler off and puts a fresh one on.
change_hw_queues() {
	local counts queues
	for counts in "$cpus:2" 1:1; do
		cycle_through "$null/submit_queues" "${counts%:*}"
		cycle_through "$null/poll_queues" "${counts#*:}"
		queues=("/sys/kernel/debug/block/$disk"/hctx*)
		check_same "hardware queues" ${#queues[@]} $((${counts%:*} + ${counts#*:}))
	done
	check_same "the scheduler" "$(scheduler)" rondo
	select_rondo
}

flush_storm() {
	local pattern="--verify_pattern=%o\"$RANDOM\""
	fio --output="$scratch/storm" --thread --filename="$spare" --direct=1 --ioengine=libaio --iodepth=8 \
		--rw=randwrite --bs=4k --size=128k --verify=pattern --verify_state_save=0 \
		--name=fua --sync=dsync "$pattern" --name=flush --offset=1m --fsync=1 "$pattern" ||
		fail "$(cat "$scratch/storm")"
}

# With the storm, because the block layer treats a requeued FUA write or flush apart.
requeue() {
	put 3 $emulator/requeue_every
	flush_storm
	put 0 $emulator/requeue_every
}

# usage: inject_scsi OPTIONS EVERY
inject_scsi() {
	put "$1" "$scsi/opts"
	put "$2" "$scsi/every_nth"
}

busy_host() {
	inject_scsi 0x8000 5
	flush_storm
	inject_scsi 0 0
}

time_out() {
	local count=/sys/block/$disk/device/iotmo_cnt
	put 1 "/sys/block/$disk/device/timeout"
	inject_scsi 4 23
	eventually "a command times out" reaches "$count" $(($(<"$count") + 1))
	inject_scsi 0 0
	put 30 "/sys/block/$disk/device/timeout"
}

io_errors() {
	put "$(<"/sys/class/block/${spare##*/}/start")" $emulator/fail_from
	put 1 $emulator/fail_every
	check_fails 1 'input/output' dd if="$spare" of=/dev/null bs=64k count=1 iflag=direct
	check_fails 1 'input/output' ionice -c1 dd if=/dev/zero of="$spare" bs=64k count=1 oflag=direct
	put 0 $emulator/fail_every
}

stall() {
	put 1500 $emulator/stall_ms
	sleep 1.6
}

discard() {
	blkdiscard "$spare"
	fstrim "$mnt"
}

# A rescan sends INQUIRY, READ CAPACITY and MODE SENSE past the scheduler.
passthrough() {
	cycle_through "/sys/block/$disk/device/rescan" 1 1 1
}

busy_neighbour() {
	local readers=() reader
	for reader in 1 2 3 4; do
		dd if="/dev/$neighbour" of=/dev/null bs=4k count=50 skip=$((reader * 1000)) iflag=direct status=none &
		readers+=($!)
	done
	for reader in "${readers[@]}"; do
		wait "$reader"
	done
}

unplug_cpu() {
	cycle_through "/sys/devices/system/cpu/cpu$((cpus - 1))/online" 0 1
}

freeze() {
	fsfreeze --freeze "$mnt"
	sleep 0.05
	fsfreeze --unfreeze "$mnt"
	sleep 0.2
}

# usage: reserve TERMS   Admission is not under test, and must not hang on what the predictor has learnt.
reserve() {
	put 1 "$iosched/admit_access_us"
	put 16777216 "$iosched/admit_rate_kib"
	put "$*" "$iosched/reserve"
}

change_reservation() {
	local id rate
	id=$(stat -c %i "$cgroups/verified")
	for rate in 1000 50000000; do
		reserve "cgroup=$id rate=$rate"
		reserve "cgroup=$id rate=$rate write=1"
		sleep 0.1
	done
	cycle_through "$iosched/release" "cgroup-$id-read" "cgroup-$id-write"
}

# Its dirty pages outlive it, and are written back in its name.
remove_cgroup() {
	local group=$cgroups/doomed id
	mkdir "$group"
	id=$(stat -c %i "$group")
	reserve "cgroup=$id rate=20000000"
	reserve "cgroup=$id rate=20000000 write=1"
	(
		put $BASHPID "$group/cgroup.procs"
		dd if=/dev/zero of="$mnt/orphan" bs=64k count=16 status=none
		while :; do dd if="$spare" of=/dev/null bs=256k iflag=direct status=none; done
	) &
	disown
	eventually "the cgroup reads" reaches "$iosched/reservations/cgroup-$id-read/requests" 2
	sync "$mnt/orphan" &
	put 1 "$group/cgroup.kill"
	eventually "the cgroup is removed" rmdir "$group" 2>/dev/null
	wait $!
	eventually "its reservation ends" test ! -e "$iosched/reservations/cgroup-$id-write"
}

# usage: start_reader TERMS [FIO-OPTION]...   Sets $reader to a reserved process with many reads in flight.
# Small reads at random are streams only in the RT class.
start_reader() {
	fio --output=/dev/null --thread --name=reader --filename="$spare" --direct=1 --ioengine=libaio \
		--iodepth=16 --rw=randread --bs=4k --prioclass=1 --prio=4 --time_based --runtime=1h "${@:2}" &>/dev/null &
	reader=$!
	disown
	reserve "pid=$reader rate=10000000 $1"
	eventually "the process reads" reaches "$iosched/reservations/pid-$reader-read/requests" 4
}

kill_reader() {
	kill -9 "$reader"
	eventually "its reservation ends" test ! -e "$iosched/reservations/pid-$reader-read"
}

kill_process() {
	start_reader cost=5
	kill_reader
}

has_failed_since() {
	put 300 $emulator/stall_ms
	sleep 0.4
	reaches "$iosched/failed_requests" $(($1 + 1))
}

# Only these may be failed: the verified I/O beside them must not be. 110 is ETIMEDOUT.
hopeless_reads() {
	# What is in the drive is never failed.
	put 1 "$iosched/max_depth"
	start_reader fail_hopeless=1 --continue_on_error=read --ignore_error=110
	eventually "a hopeless read is failed" has_failed_since "$(counter failed_requests)"
	kill_reader
	put 1024 "$iosched/max_depth"
}

swapped_in() {
	awk '$1 == "pswpin" { print $2 }' /proc/vmstat
}

# usage: through_swap COMMAND...   The command must push $scratch/memory/data, which it writes, out to the disk.
through_swap() {
	local before
	before=$(swapped_in)
	mkdir -p "$scratch/memory"
	mkswap "$spare" >/dev/null
	swapon "$spare"
	mount -t tmpfs tmpfs "$scratch/memory"
	"$@"
	cmp "$(type -P fio)" "$scratch/memory/data"
	umount "$scratch/memory"
	swapoff "$spare"
	[ "$(swapped_in)" -gt "$before" ] || fail "nothing came back from swap"
}

copy_in_small_cgroup() {
	mkdir "$cgroups/small"
	put 1M "$cgroups/small/memory.high"
	(put $BASHPID "$cgroups/small/cgroup.procs" && exec cp "$(type -P fio)" "$scratch/memory/data")
	put 1M "$cgroups/small/memory.reclaim" 2>/dev/null || true
	rmdir "$cgroups/small"
}

swap_cgroup() {
	through_swap copy_in_small_cgroup
}
