# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Completion for rondoctl. It reads the program's own help, so it knows every verb and flag.

# usage: _rondoctl_section HEADING HELP   Prints the entries below a heading.
_rondoctl_section() {
	sed -n "/^$1:/,/^\$/s/^  \([^ ]\)/\1/p" <<<"$2"
}

_rondoctl() {
	local program=$1 typed=$2 previous=$3 verbs=() help words word kind i
	help=$("$program" --help 2>/dev/null) || return
	COMPREPLY=()
	for ((i = 1; i < COMP_CWORD; i++)); do
		word=${COMP_WORDS[i]}
		if [ "$word" = -- ]; then
			if declare -F _command_offset >/dev/null; then
				_command_offset $((i + 1))
			fi
			return
		fi
		if _rondoctl_section '[A-Za-z ]*\(verbs\|commands\)' "$help" | cut -d' ' -f1 | grep -qxF -- "$word"; then
			verbs+=("$word")
			help=$("$program" "${verbs[@]}" --help)
		fi
	done

	# What a flag takes stands one space after it. Where nothing is offered, the shell offers files.
	kind=$(_rondoctl_section Options "$help" |
		flag=$previous awk -F '[ =]' '{ sub(/^-.,/, "") } $1 == ENVIRON["flag"] { print $2 }')
	if [[ $kind == *'|'* ]]; then
		words=${kind//|/ }
	elif [ -n "$kind" ]; then
		return
	elif [[ $typed == -* ]]; then
		words=$(_rondoctl_section Options "$help" | sed 's/^-.,//; s/[ {].*//')
	else
		words=$(_rondoctl_section '[A-Za-z ]*\(verbs\|commands\)' "$help" | cut -d' ' -f1)
	fi
	mapfile -t COMPREPLY < <(compgen -W "$words" -- "$typed")
}

complete -o default -F _rondoctl rondoctl
