# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# A release's promises are lines of "SUBJECT: WORD...". list-tool and list-kernel print what a build offers.
# Their output at release 0.1.0 is in tool.txt and kernel.txt, and its calibration's keys are in calibrate.txt.
# That release wrote or read all of stored/. A later release adds lines to these, and removes none.

# usage: promise SUBJECT <WORDS
promise() {
	echo "$1: $(LC_ALL=C sort -u | paste -sd' ')"
}

# usage: json_keys SUBJECT <JSON   Each key, with its path and its type.
json_keys() {
	jq -r 'paths(scalars | true) as $path | ($path | map(if type == "number" then "[]" else "." + . end) | add |
		gsub(" "; "_")) + (getpath($path) | if . == null then "" else "=" + type end)' | promise "keys of $1"
}

# usage: broken_promises RELEASED OFFERED   Prints each that is not kept, and fails if there is one.
broken_promises() {
	awk -F': ' '
		{ count = split($2, words, " ") }
		FILENAME == ARGV[1] {
			for (i = 1; i <= count; i++) {
				offered[$1, words[i]]
				sub(/=.*/, "", words[i])
				offered[$1, words[i]]
			}
			next
		}
		{
			for (i = 1; i <= count; i++) {
				checked++
				if (!(($1, words[i]) in offered)) {
					print "no longer there: " $1 ": " words[i]
					broken++
				}
			}
		}
		END { print checked - broken " of " checked " promises kept"; exit broken > 0 || checked == 0 }' "$2" "$1"
}
