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

# usage: download PACKAGE...   Into the current directory.
download() {
	apt-get -qq -o APT::Sandbox::User=root download "$@" >&2
}

# usage: unpack_kernel_source SERIES[=VERSION] [PATH]...   Into linux-source-SERIES; all of it, without a path.
unpack_kernel_source() {
	local name=linux-source-${1%=*} paths=("${@:2}")
	download "linux-source-$1"
	dpkg --fsys-tarfile "$name"_*.deb | tar -xO "./usr/src/$name.tar.xz" | tar -xJ "${paths[@]/#/$name/}"
	rm "$name"_*.deb
}
