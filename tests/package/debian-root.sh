# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2154
# Clean Debian roots, for the tests of the packages. It needs scripts/cache.sh.

# usage: dependencies_of PACKAGE-FILE...   Prints the names of what they depend on.
dependencies_of() {
	local file
	for file; do
		dpkg-deb -f "$file" Depends | tr , '\n' | awk '{ print $1 }'
	done | sort -u | xargs
}

# usage: make_debian_root DIRECTORY OTHER-SUITE [MMDEBSTRAP-OPTION]...
# Of the host's suite, from the host's mirrors. OTHER-SUITE, unless it is empty, is offered beside it.
make_debian_root() {
	[ "$(id -u)" = 0 ] || die "only root can make a Debian root: run 'sudo make package-test'"
	# shellcheck disable=SC2016 # The variables are apt's.
	apt-get indextargets --format '$(LABEL) $(REPO_URI) $(RELEASE) $(COMPONENT)' 'Created-By: Packages' |
		awk '$1 ~ /^Debian/ && $4 == "main" { print "deb", $2, $3, $4 }' | sort -u >"$1.list"
	[ -z "$2" ] || echo "deb $(host_mirror) $2 main" >>"$1.list"
	apt-config dump | grep -iE '^Acquire::(.*proxy|check-)' >"$1.conf" || true
	# No test boots their initramfs, and depmod would take minutes over the drivers on an emulated CPU.
	INITRD=No mmdebstrap --quiet --variant=apt --aptopt="$1.conf" "${@:3}" \
		--dpkgopt='path-exclude=*/modules/*/kernel/*' --dpkgopt='path-include=*/modules/*/kernel/block*' \
		"$host_suite" "$1" "$1.list"
}
