# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# What the tests on the Debian root share: disks with file systems, a pool, and containers.
# shellcheck source=tests/selftests/lib.sh
. tests/selftests/lib.sh

# An emulated disk has no serial number to be named after.
echo 'KERNEL=="emu?", SYMLINK+="disk/by-id/emulated-%k"' >/etc/udev/rules.d/50-emulated.rules
udevadm control --reload

# usage: plug DISK [MODULE-PARAMETER]...
plug() {
	disk=$1 attach_disk tables/disks/hdd-8tb.toml none sectors=134217728 "${@:2}"
	udevadm settle
}

# usage: mount_new DEVICE DIRECTORY   Until the test ends.
mount_new() {
	mkdir -p "$2"
	format_and_mount ext4 "$1" "$2"
	defer umount "$2"
}

# usage: mount_pool BRANCHES DIRECTORY [OPTIONS]
mount_pool() {
	mkdir -p "$2"
	mergerfs -o "cache.files=off,category.create=ff,minfreespace=1M${3:+,$3}" "$1" "$2"
	defer umount "$2"
}

# usage: eventually WHAT COMMAND...
eventually() {
	for _ in $(seq 60); do
		! "${@:2}" || return 0
		sleep 0.5
	done
	fail "never so: $1: $(rondoctl status; journalctl --no-pager -n 30)"
}

# usage: status_is PATH "GUARANTEE [REASON]..."
status_is() {
	[ "$(rondoctl status "$1" --json | jq -r '.disks[0] | [.guarantee, .reasons[].code] | join(" ")')" = "$2" ]
}

# usage: start_engine docker|podman   It gets an image, `box`, with busybox in it.
start_engine() {
	mkdir -p /var/lib/{docker,containers} /etc/{docker,containers} "$scratch/box/bin"
	[ -e /run/dbus/system_bus_socket ] || systemctl start dbus
	if [ "$1" = docker ]; then
		mount -t tmpfs tmpfs /var/lib/docker
		echo '{"bridge": "none", "iptables": false, "ip6tables": false, "storage-driver": "vfs"}' >/etc/docker/daemon.json
		systemctl start docker
	else
		mount -t tmpfs tmpfs /var/lib/containers
		printf '%s\n' '[storage]' 'driver = "vfs"' 'graphroot = "/var/lib/containers/storage"' \
			'runroot = "/run/containers/storage"' >/etc/containers/storage.conf
	fi
	cp /usr/bin/busybox "$scratch/box/bin"
	ln -sf busybox "$scratch/box/bin/sh"
	tar -c -C "$scratch/box" . | "$1" import - box >/dev/null 2>"$scratch/import" || fail "$(cat "$scratch/import")"
}

# usage: contain ENGINE NAME DIRECTORY SCRIPT   The directory is its /data. One of that name is removed first.
contain() {
	"$1" rm -f "$2" >/dev/null 2>&1 || true
	"$1" run -d --name "$2" --network none --stop-signal KILL --log-driver none --security-opt seccomp=unconfined \
		--security-opt apparmor=unconfined -v "$3:/data" box /bin/sh -c "$4" >/dev/null
}
