# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Builds md arrays and LVM volumes on the two emulated disks. Source lib.sh first.

volume=/dev/rondo_test/media
# There is no udev in the VM to wait for.
export DM_DISABLE_UDEV=1 MDADM_NO_UDEV=1 LVM_SUPPRESS_FD_WARNINGS=1

# usage: two_disks [MODULE-PARAMETER]...
two_disks() {
	local name
	for name in emua emub; do
		disk=$name attach_disk "tables/disks/${PROFILE:-hdd-8tb}.toml" none "$@"
	done
}

# usage: make_array LEVEL   It is /dev/md0.
make_array() {
	local bitmap=(--bitmap none)
	[ "$1" != 0 ] || bitmap=()
	mdadm --create /dev/md0 --quiet --run --level "$1" --raid-devices 2 --metadata 1.2 \
		"${bitmap[@]}" --assume-clean /dev/emua /dev/emub
	defer remove_array
}

remove_array() {
	mdadm --quiet --stop /dev/md0 && mdadm --zero-superblock /dev/emua /dev/emub
}

# Keeps LVM's eyes off every other disk.
test_lvm() {
	lvm "$1" -qq --config 'devices { types = ["emua", 16, "emub", 16, "blkext", 1] filter = ["a|^/dev/emu|", "r|.*|"]
		obtain_device_list_from_udev = 0 } backup { backup = 0 archive = 0 } activation { monitoring = 0 }' "${@:2}" \
		2> >(sed '/udev\|NOT backed up\|not zeroed/d' >&2)
}

# usage: make_volume LVCREATE-FLAGS DISK...   It is $volume.
make_volume() {
	modprobe -q dm-mod || true
	test_lvm vgcreate -y rondo_test "${@:2}"
	defer remove_volume "${@:2}"
	# shellcheck disable=SC2086
	test_lvm lvcreate -y -Zn -Wn -l 100%FREE -n "${volume##*/}" $1 rondo_test
}

remove_volume() {
	test_lvm vgremove -fy rondo_test && test_lvm pvremove -y "$@"
}
