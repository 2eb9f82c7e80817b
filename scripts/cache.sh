# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# For the scripts that keep Debian's kernels and tools outside the checkout, unpacked and never installed.

# usage: enter_cache NAME   Sets $dir to that directory of the cache, enters it, and locks it until the script ends.
enter_cache() {
	dir=$(readlink -m "${RONDO_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/rondo}/$1")
	mkdir -p "$dir"
	exec 9>"$dir.lock"
	flock 9
	cd "$dir" || exit
}

die() {
	echo "${0##*/}: $*" >&2
	exit 1
}

host_suite=$(sed -n 's/^VERSION_CODENAME=//p' /etc/os-release)
apt_options=() unwanted=() components=main

apt_get() {
	apt-get -qq -o APT::Sandbox::User=root "${apt_options[@]}" "$@"
}

apt_cache() {
	apt-cache "${apt_options[@]}" "$@"
}

# Prints the Debian mirror that the host takes its own packages from.
# shellcheck disable=SC2016 # The variables are apt's.
host_mirror() {
	{
		[ -z "${RONDO_MIRROR:-}" ] || echo "$RONDO_MIRROR"
		apt-get indextargets --format '$(REPO_URI)' 'Origin: Debian' 'Label: Debian'
		apt-get indextargets --no-release-info --format '$(REPO_URI)' "Release: $host_suite" 'Component: main'
	} | sed -n 1p | grep . || die "apt has no Debian mirror: run 'apt-get update', or name one in RONDO_MIRROR"
}

# usage: use_suite SUITE [ARCHITECTURE]
# From here on apt sees that suite alone, and nothing as installed. Its state is ./apt; the host's stays as it is.
use_suite() {
	local state=$PWD/apt mirror suite
	mirror=$(host_mirror) || return
	rm -rf "$state"
	mkdir -p "$state"/{lists/partial,cache,empty}
	for suite in $(printf '%s\n' "${1%-backports}" "$1" | uniq); do
		echo "deb [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] $mirror $suite $components"
	done >"$state/sources.list"
	cat >"$state/apt.conf" <<-END
		Dir::Etc { SourceList "$state/sources.list"; SourceParts "$state/empty"; };
		Dir::Etc { Preferences "$state/none"; PreferencesParts "$state/empty"; };
		Dir::State { Lists "$state/lists"; status "/dev/null"; extended_states "$state/none"; };
		Dir::Cache "$state/cache";
		Dir::Cache::pkgcache "pkgcache.bin";
		Acquire::Languages "none";
		Debug::NoLocking "true";
		APT::Default-Release "";
		#clear APT::Architectures;
		#clear APT::Update;
		APT::Architectures { "$(dpkg --print-architecture)"; ${2:+\"$2\";} };
	END
	apt_options=(-c "$state/apt.conf")
	apt_get --error-on=any update >&2
}

# usage: download PACKAGE...   Into the current directory.
download() {
	apt_get download "$@" >&2 || die "cannot download $*. If apt's lists are old, run 'apt-get update'"
}

# usage: with_dependencies PACKAGE...   Prints them, and all that they need and apt does not see installed.
with_dependencies() {
	apt_get --print-uris --reinstall --no-install-recommends -o Dir::Cache::archives="$PWD" install "$@" |
		awk '{ sub(/_.*/, "", $2); print $2 }'
}

# usage: unpack_packages DIRECTORY PACKAGE...   No script of theirs runs. $unwanted may list patterns to leave out.
unpack_packages() {
	local deb
	download "${@:2}"
	mkdir -p "$1"
	for deb in *.deb; do
		dpkg --fsys-tarfile "$deb" | tar -x -C "$1" --no-same-owner --keep-directory-symlink \
			--exclude=./usr/share/{doc,man,locale} "${unwanted[@]/#/--exclude=}"
		rm "$deb"
	done
}

# usage: unpack_kernel_source SERIES[=VERSION] [PATH]...   Into linux-source-SERIES; all of it, without a path.
unpack_kernel_source() {
	local name=linux-source-${1%=*} paths=("${@:2}")
	download "linux-source-$1"
	dpkg --fsys-tarfile "$name"_*.deb | tar -xO "./usr/src/$name.tar.xz" | tar -xJ "${paths[@]/#/$name/}"
	rm "$name"_*.deb
}

# usage: unpack_block_source KERNEL-DIR   Into linux-source-SERIES: what KSRC needs of exactly that kernel's source.
unpack_block_source() {
	local series version
	series=$(grep -oE '^[0-9]+\.[0-9]+' "$1/release")
	version=$(sed -n 's/.*" Debian \(.*\)"/\1/p' "$1/kdir/include/generated/package.h")
	[ ! -s "$1/suite" ] || use_suite "$(cat "$1/suite")"
	unpack_kernel_source "$series=$version" Makefile block include/linux
}
