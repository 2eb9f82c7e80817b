# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# usage: browse PROFILE-DIR FLAG... URL   Headless Chromium, for local files only.
browse() {
	# It refuses its sandbox to root.
	chromium --headless --no-sandbox --disable-gpu --disable-background-networking --disable-component-update \
		--host-resolver-rules='MAP * ~NOTFOUND' --hide-scrollbars --user-data-dir="$1" "${@:2}" 2>"$1.log"
}
