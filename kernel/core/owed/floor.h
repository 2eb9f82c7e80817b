/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Floors bound what any priority can withhold. A group earns credit while it waits,
 * and all its service is charged against that, so only a neglected group builds any
 * up. It is then paid in one go, so that its seeks are few.
 */
#ifndef RONDO_CORE_FLOOR_H
#define RONDO_CORE_FLOOR_H

#include "../base/request.h"

enum rondo_floor_id {
	/* These earn a share of the time, and go before everything, in this order. */
	RONDO_FLOOR_OVERDUE,	/* the oldest request of all, once it has waited too long */
	RONDO_FLOOR_SMALL,	/* see rondo_floor_of() */
	RONDO_FLOOR_BULK,	/* the rest of what has no deadline */
	/* These earn what a favoured group takes, and go only before that group. */
	RONDO_FLOOR_BELOW_DISCRETE,
	RONDO_FLOOR_BELOW_FILLING,
	RONDO_FLOORS
};

/* Zero at first. */
struct rondo_floors {
	s64 credit_ns[RONDO_FLOORS];	/* disk time that is owed */
	bool paying[RONDO_FLOORS];
	bool booked;		/* reservations leave little slack; the caller sets this */
};

/* A plan leaves time for the small reads that it was told of. A scan is bulk work to it. */
static inline enum rondo_floor_id rondo_floor_of(const struct rondo_floors *floors,
						 enum rondo_queue_id line)
{
	return line == RONDO_Q_DISCRETE || (line == RONDO_Q_SCATTERED && !floors->booked) ?
	       RONDO_FLOOR_SMALL : RONDO_FLOOR_BULK;
}

/* No turn is cut shorter than this, so that it repays its seek. */
#define RONDO_TURN_MIN_NS	(32 * RONDO_MS)

/* An overdue part of a run begins a turn, or its seek would be for one request. */
static inline bool rondo_begins_turn(const struct rondo_request *rq)
{
	return rq->reason == RONDO_WHY_OVERDUE && rq->in_run && !rq->rank;
}

/* Adds to the credit of a floor, or takes from it. */
void rondo_floor_add(struct rondo_floors *floors, enum rondo_floor_id id, s64 time_ns);
bool rondo_floor_is_full(const struct rondo_floors *floors, enum rondo_floor_id id);

/* Charges @rq, which has just gone to the drive, to each floor whose group it is in. */
void rondo_floors_charge(struct rondo_floors *floors, const struct rondo_request *rq);

#endif
