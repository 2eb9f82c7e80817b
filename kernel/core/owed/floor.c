// SPDX-License-Identifier: GPL-2.0
#include "floor.h"

/* Payment begins and ends at these credits, and no more than the third can be saved up. */
static const struct { s64 from_ms, to_ms, most_ms; } terms[RONDO_FLOORS] = {
	[RONDO_FLOOR_OVERDUE] = { 10, 0, 100 },
	[RONDO_FLOOR_SMALL] = { 25, 0, 100 },		/* two small reads */
	[RONDO_FLOOR_BULK] = { 50, 0, 100 },		/* a run that is worth its seek */
	[RONDO_FLOOR_BELOW_DISCRETE] = { 400, 340, 450 },	/* after a page of posters */
	[RONDO_FLOOR_BELOW_FILLING] = { 300, 150, 350 },	/* after a few starts at once */
};

/* Good service is not held against a group for long. */
#define DEBT_MAX_NS	(25 * RONDO_MS)

void rondo_floor_add(struct rondo_floors *floors, enum rondo_floor_id id, s64 time_ns)
{
	s64 credit_ns = floors->credit_ns[id] + time_ns;

	if (credit_ns < 0) {
		floors->credit_ns[id] = rondo_max(credit_ns, -DEBT_MAX_NS);
		floors->paying[id] = false;
		return;
	}
	credit_ns = rondo_min(credit_ns, terms[id].most_ms * RONDO_MS);
	floors->credit_ns[id] = credit_ns;
	floors->paying[id] = floors->paying[id] ? credit_ns > terms[id].to_ms * RONDO_MS :
						  credit_ns >= terms[id].from_ms * RONDO_MS;
}

bool rondo_floor_is_full(const struct rondo_floors *floors, enum rondo_floor_id id)
{
	return floors->credit_ns[id] >= terms[id].most_ms * RONDO_MS;
}

void rondo_floors_charge(struct rondo_floors *floors, const struct rondo_request *rq)
{
	s64 turn_ns = rondo_begins_turn(rq) ? RONDO_TURN_MIN_NS : 0;

	/* An overdue request counts for its group too, or a backlog would be paid twice. */
	if (rq->reason == RONDO_WHY_OVERDUE)
		rondo_floor_add(floors, RONDO_FLOOR_OVERDUE, -rondo_max(rq->media_ns, turn_ns));
	/* Whatever a floor sends without a promise counts, even if it is taken for a stream. */
	if (rq->kind != RONDO_CONTINUOUS ||
	    (!rq->rank && (rq->reason == RONDO_WHY_FLOOR || rq->reason == RONDO_WHY_OVERDUE)))
		rondo_floor_add(floors, rondo_floor_of(floors, rq->line), -rq->media_ns);
	if (floors->credit_ns[RONDO_FLOOR_BELOW_DISCRETE] <= 0)
		return;
	/* Discrete requests may take as much as bulk work does, and half as much as streams. */
	if (rq->kind == RONDO_BULK && rq->reason != RONDO_WHY_NEEDED)
		rondo_floor_add(floors, RONDO_FLOOR_BELOW_DISCRETE, -rq->media_ns);
	else if (rq->kind != RONDO_DISCRETE)
		rondo_floor_add(floors, RONDO_FLOOR_BELOW_DISCRETE, -rq->media_ns / 2);
}
