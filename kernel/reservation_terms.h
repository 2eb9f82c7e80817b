/* SPDX-License-Identifier: GPL-2.0 */
#ifndef RONDO_RESERVATION_TERMS_H
#define RONDO_RESERVATION_TERMS_H

#include "core/owed/reservation.h"

/* What is written to "reserve". */
struct rondo_terms {
	u64 cgroup_id;
	u64 pid;
	u64 rate, streams, cost, burst_ms;
	u64 write, transient, fail_hopeless;
};

int rondo_parse_terms(const char *page, struct rondo_terms *terms);

#endif
