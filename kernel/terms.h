/* SPDX-License-Identifier: GPL-2.0 */
/* The flags of the rondo_terms tracepoint. rondoctl's probes read them, so their values stay. */
#ifndef RONDO_TERMS_H
#define RONDO_TERMS_H

#define RONDO_TERM_CGROUP	0x01	/* the owner is a cgroup, and not a process */
#define RONDO_TERM_WRITE	0x02
#define RONDO_TERM_EXCESS	0x04	/* beyond the rate of its reservation */
#define RONDO_TERM_DEMOTED	0x08	/* it does not have the rank of its reservation */
#define RONDO_TERM_HOPELESS	0x10	/* it is failed, and counts as late */
#define RONDO_TERM_RECOGNISED	0x20	/* untagged; the owner is its number, unless excess */

#endif
