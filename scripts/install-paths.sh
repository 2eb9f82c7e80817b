# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2034
# Where scripts/install puts things, and scripts/uninstall looks for them.

root=$(readlink -f "$(dirname "$0")/..")
destdir=${DESTDIR:+$(readlink -m "$DESTDIR")} prefix=${PREFIX:-/usr/local}
prefix=${prefix%/}
unitdir=${UNITDIR:-$prefix/lib/systemd/system} rulesdir=${RULESDIR:-$prefix/lib/udev/rules.d}
hooks=(/etc/kernel/{postinst,header_postinst}.d/rondo)

die() {
	echo "rondo: $*" >&2
	exit 1
}

# The unit and the udev rule would each need their own quoting.
[[ $prefix/ =~ ^/[A-Za-z0-9/._+-]*$ ]] ||
	die "PREFIX is '$prefix': give an absolute path of letters, digits and ./_+-"

require_writable() {
	local directory=$destdir$1
	until [ -e "$directory" ]; do
		directory=$(dirname "$directory")
	done
	[ -w "$directory" ] || die "cannot write to $directory: use sudo, or set PREFIX or DESTDIR"
}
