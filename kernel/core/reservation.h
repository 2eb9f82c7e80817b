/* SPDX-License-Identifier: GPL-2.0 */
/* Reservations: how much of the disk each one takes, and holding each to its rate. */
#ifndef RONDO_CORE_RESERVATION_H
#define RONDO_CORE_RESERVATION_H

#include "request.h"

#define RONDO_RATE_MIN		1000ULL			/* bytes a second */
#define RONDO_RATE_MAX		(16ULL << 30)
#define RONDO_COST_MAX		10000U
#define RONDO_BURST_MAX_MS	600000U
#define RONDO_SHARERS_MAX	4096U

/* Added to a reserved request's cost, so that it outranks all unreserved ones. */
#define RONDO_RANK_RESERVED	(1U << 20)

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

struct rondo_sched;

/* The part of each round that @streams reserved streams of @total_rate take. */
s64 rondo_reserved_ns(const struct rondo_sched *rondo, u32 streams, u64 total_rate);

/* The part of each round that reservations may take. */
s64 rondo_reservable_ns(const struct rondo_sched *rondo);

/* Whether a request of @rq's size, at its asked_ns, is within its reservation's rate. */
bool rondo_reservation_covers(const struct rondo_sched *rondo, const struct rondo_request *rq);

/* Charges @sectors of a covered request, and returns the rank that they earn. */
u32 rondo_reservation_charge(const struct rondo_sched *rondo, const struct rondo_request *rq,
			     u32 sectors, bool seeks);

#endif
