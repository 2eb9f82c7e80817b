# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# The commands that the guide and the help print. Those that need a disk are run by tests/selftests/guide.test,
# and all others by host-test.

# shellcheck disable=SC2034
needs_disk='^sudo rondoctl| /srv/'

guide_commands() {
	awk '/^```/ { kind = substr($0, 4); next } kind == "sh" || (kind == "console" && sub(/^\$ /, ""))' docs/guide.md
}

help_examples() {
	local verb
	for verb in $(rondoctl help | sed -n '/^[A-Za-z]* verbs:/,/^$/s/^  \([a-z]*\) .*/\1/p'); do
		rondoctl help "$verb" | sed -n '/^Example:/,/^ *$/s/^  \(.\)/\1/p'
	done
}
