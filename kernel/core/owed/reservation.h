/* SPDX-License-Identifier: GPL-2.0 */
/* Reservations: holding each to its rate. */
#ifndef RONDO_CORE_RESERVATION_H
#define RONDO_CORE_RESERVATION_H

#include "../base/request.h"

#define RONDO_RATE_MIN		1000ULL			/* bytes a second */
#define RONDO_RATE_MAX		(16ULL << 30)
#define RONDO_COST_MAX		10000U
#define RONDO_BURST_MAX_MS	600000U
#define RONDO_SHARERS_MAX	4096U

struct rondo_reservation {
	/* The terms, which the caller sets within the limits above. */
	u64 rate;
	u32 cost;
	u32 burst_ms;		/* how much of its rate it may save up; 0 for the default */
	u32 streams;		/* that share the rate, each in its own place; 0 is taken for 1 */
	bool write;

	/* The caller may read these. */
	u64 requests, bytes;	/* completed, with the excess */
	u64 late;
	u64 excess;		/* requests beyond the rate */

	/* The core's own, zero at first. Each is the time up to which an allowance is spent. */
	s64 paid_ns, promptly_paid_ns, seeks_paid_ns;
};

/* How long @bytes last at its rate, and for how long it may save that rate up. */
s64 rondo_reservation_lasts_ns(const struct rondo_reservation *reservation, u64 bytes);
s64 rondo_reservation_burst_ns(const struct rondo_reservation *reservation, s64 round_ns);

/* Takes @sectors of @rq from what is saved up, and returns how long they last. */
s64 rondo_reservation_pay(const struct rondo_request *rq, u32 sectors, s64 now_ns);

/* Charges @sectors of a covered request, and returns the rank that they earn. */
u32 rondo_reservation_charge(const struct rondo_request *rq, u32 sectors, bool seeks, bool crowded,
			     s64 round_ns);

#endif
