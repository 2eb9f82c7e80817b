# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# What the tests of building and installing share. They end at the first failure.
set -eEuo pipefail
trap 'echo "FAIL ${BASH_SOURCE[0]##*/}:$LINENO: $BASH_COMMAND"' ERR

# usage: expect STATUS PATTERN COMMAND...   The pattern is for its output and its errors, as one line.
expect() {
	local status=0 output
	output=$("${@:3}" 2>&1) || status=$?
	if [ $status != "$1" ] || ! grep -qE -- "$2" <<<"${output//$'\n'/ }"; then
		printf 'FAIL %s: status %s; expected %s and /%s/ in:\n%s\n' "${*:3}" $status "$1" "$2" "$output"
		exit 1
	fi
	echo "ok ${*:3}"
}
