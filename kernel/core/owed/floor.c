// SPDX-License-Identifier: GPL-2.0
#include "floor.h"

/* Payment begins and ends at these credits, and no more than the third can be saved up. */
static const struct { s64 from_ms, to_ms, most_ms; } terms[RONDO_FLOORS] = {
	[RONDO_FLOOR_OVERDUE] = { 10, 0, 100 },
	[RONDO_FLOOR_SMALL] = { 25, 0, 100 },		/* two small reads */
	[RONDO_FLOOR_BULK] = { 50, 0, 100 },		/* a run that is worth its seek */
	[RONDO_FLOOR_BELOW_DISCRETE] = { 400, 340, 450 },	/* after a page of posters */
	[RONDO_FLOOR_BELOW_FILLING] = { 1000, 900, 1050 },	/* after several starts at once */
};

/* Good service is not held against a group for long. */
#define DEBT_MAX_NS	(25 * RONDO_MS)

void rondo_floor_add(struct rondo_floors *floors, enum rondo_floor_id id, s64 time_ns)
{
	s64 credit_ns = rondo_clamp(floors->credit_ns[id] + time_ns, -DEBT_MAX_NS,
				    terms[id].most_ms * RONDO_MS);

	floors->credit_ns[id] = credit_ns;
	floors->paying[id] = floors->paying[id] ? credit_ns > terms[id].to_ms * RONDO_MS :
						  credit_ns >= terms[id].from_ms * RONDO_MS;
}

void rondo_floors_charge(struct rondo_floors *floors, const struct rondo_request *rq)
{
	/* An overdue request counts for its group too, or a backlog would be paid twice. */
	if (rq->reason == RONDO_WHY_OVERDUE)
		rondo_floor_add(floors, RONDO_FLOOR_OVERDUE, -rq->media_ns);
	if (rq->kind != RONDO_CONTINUOUS)
		rondo_floor_add(floors, rq->line < RONDO_Q_RUNS ? RONDO_FLOOR_SMALL :
								  RONDO_FLOOR_BULK, -rq->media_ns);
	/* Discrete requests may take as much as bulk work does, and half as much as streams. */
	if (rq->kind != RONDO_DISCRETE)
		rondo_floor_add(floors, RONDO_FLOOR_BELOW_DISCRETE,
				-rq->media_ns / (rq->kind == RONDO_BULK && rq->reason != RONDO_WHY_NEEDED ? 1 : 2));
}
