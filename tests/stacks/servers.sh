# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2034,SC2154
# The stacks that are measured. build_STACK mounts it on $media, and may name the device whose read-ahead its
# files use. open_STACK and close_STACK, where there are such, put a server before it, mounted on $share.
# Each server has its own defaults. It needs host.sh.

media=/srv/media
share=/mnt/share
mkdir -p $media $share

# usage: plug_all DISK...
plug_all() {
	local name
	disks=("$@")
	for name; do
		disk=$name attach_disk tables/disks/hdd-8tb.toml none
	done
	udevadm settle
}

# usage: mount_media DEVICE   Nothing looks at the data, and metadata comes in small requests.
mount_media() {
	local name
	udevadm settle
	format_and_mount ext4 "/dev/$1" $media
	read_ahead_file=/sys/block/$1/queue/read_ahead_kb
	for name in "${disks[@]}"; do
		put 32 "/sys/module/$name/parameters/store_max_kib"
	done
}

build_plain() {
	plug_all emua
	mount_media emua
}

# A cipher would only measure the emulated CPU. dm-crypt's copies and workers are all there without one.
build_luks() {
	plug_all emua
	modprobe -qa dm-crypt crypto_null ecb || true
	cryptsetup luksFormat -q --type luks1 --cipher cipher_null-ecb --pbkdf-force-iterations 1000 /dev/emua <<<''
	cryptsetup open /dev/emua media <<<''
	mount_media "$(basename "$(readlink -f /dev/mapper/media)")"
}

# usage: build_array LEVEL DISK...
build_array() {
	plug_all "${@:2}"
	mdadm --create /dev/md0 --quiet --run --level "$1" --raid-devices ${#disks[@]} --metadata 1.2 --bitmap none \
		--assume-clean "${disks[@]/#//dev/}"
	mount_media md0
}

build_raid1() {
	build_array 1 emua emub
}

build_raid5() {
	build_array 5 emua emub emuc
}

build_btrfs() {
	plug_all emua
	modprobe btrfs
	mkfs.btrfs -qfK /dev/emua >/dev/null
	mount -t btrfs -o noatime /dev/emua $media
	read_ahead_file=$(echo /sys/fs/btrfs/*/bdi/read_ahead_kb)
}

# ZFS puts one on a real disk.
add_partition() {
	addpart /dev/emua 1 2048 $(($(cat /sys/block/emua/size) - 4096))
}

# Films do not compress, but these are zeros. ZFS checks all that it reads, so the disk has to keep it.
build_zfs() {
	local zfs=$PWD/extra/zfs
	# udev does this by itself only for the names of real disks.
	echo 'KERNEL=="emu*", IMPORT{builtin}="blkid"' >/etc/udev/rules.d/51-probed.rules
	udevadm control --reload
	plug_all emua
	add_partition
	cp -a "$zfs"/sbin/* /usr/sbin
	cp -a "$zfs"/lib/x86_64-linux-gnu/* /usr/lib/x86_64-linux-gnu
	[ -d /sys/module/zfs ] || { insmod "$zfs/modules/spl.ko" && insmod "$zfs/modules/zfs.ko"; }
	zpool create -f -o ashift=12 -O compression=off -O atime=off -m $media tank /dev/emua1
	udevadm trigger --settle /dev/emua1
	read_ahead_file=/sys/block/emua/queue/read_ahead_kb
}

# An import leaves a task for the next commit. That stops all I/O twice, until the read-ahead has drained.
is_imported() {
	zpool sync tank
	sleep 0.5
	! grep -qsx spa_async /proc/[0-9]*/comm
}

# Only this empties ZFS's own cache.
open_zfs() {
	zpool export tank
	udevadm settle
	zpool import -d /dev tank
	eventually "the import is over" is_imported
	mount --bind $media $share
}

close_zfs() {
	umount $share
}

take_down() {
	eventually "the servers have let go" umount $media 2>/dev/null
	[ ! -d /proc/spl/kstat/zfs/tank ] || zpool destroy tank
	udevadm settle
	[ ! -e /dev/mapper/media ] || cryptsetup close media
	[ ! -e /sys/block/md0 ] || mdadm --quiet --stop /dev/md0
	detach_disks "${disks[@]}"
}

# usage: serve COMMAND...   As a service of its own, until close_server.
serve() {
	systemd-run --quiet --collect --unit server -p DefaultDependencies=no "$@"
}

listens_on() {
	grep -q "0100007F:$(printf %04X "$1") 00000000:0000 0A" /proc/net/tcp
}

open_nginx() {
	mkdir -p /var/{lib,log}/nginx
	echo "daemon off; user root; events {} http { access_log off; sendfile on; tcp_nopush on;
		server { listen 127.0.0.1:8080; root $media; } }" >/run/nginx.conf
	serve nginx -c /run/nginx.conf
	eventually "nginx listens" listens_on 8080
}

close_nginx() {
	systemctl stop server
}

open_samba() {
	mkdir -p /run/samba /var/{cache,log}/samba /var/lib/samba/private
	printf '%s\n' '[global]' 'interfaces = 127.0.0.1' 'bind interfaces only = yes' 'smb ports = 445' 'load printers = no' \
		'map to guest = bad user' 'guest account = root' '[media]' "path = $media" 'guest ok = yes' >/run/smb.conf
	serve smbd --foreground --no-process-group -s /run/smb.conf
	eventually "smbd listens" listens_on 445
	mount -t cifs -o ip=127.0.0.1,username=guest,password=,sec=none //127.0.0.1/media $share
}

close_samba() {
	umount $share
	systemctl stop server
}

open_nfs() {
	modprobe -a nfsd nfsv4
	# A client on the server's own machine would otherwise go round it.
	[ ! -e /sys/module/nfs/parameters/localio_enabled ] || put N /sys/module/nfs/parameters/localio_enabled
	mountpoint -q /proc/fs/nfsd || mount -t nfsd nfsd /proc/fs/nfsd
	mkdir -p /var/lib/nfs/v4recovery
	touch /var/lib/nfs/etab
	exportfs -i -o ro,fsid=0,no_root_squash,no_subtree_check 127.0.0.1:$media
	serve rpc.mountd --foreground -N 2 -N 3
	rpc.nfsd -N 3 -G 10 -L 10 -H 127.0.0.1 8
	eventually "the grace period is over" grep -qx Y /proc/fs/nfsd/v4_end_grace
	mount -t nfs4 127.0.0.1:/ $share
}

close_nfs() {
	umount $share
	rpc.nfsd 0
	exportfs -ua
	systemctl stop server
}

# It sizes its pool of threads by the CPUs, of which the VM has one and a small server four.
open_mergerfs() {
	mergerfs -o cache.files=off,threads=4 $media $share
}

close_mergerfs() {
	umount $share
}
