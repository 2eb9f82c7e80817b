// SPDX-License-Identifier: GPL-2.0
/*
 * A class earns its share of the time while it has requests waiting, and all
 * its service is charged against that. Only a class that the policy neglects
 * builds up credit. It is then paid in one go, so that its seeks are few.
 */
#include "policy.h"

/* A request is overdue after two rounds, and never sooner than this. */
#define OVERDUE_NS	(2 * RONDO_SECOND)
#define OVERDUE_PCT	5

/* Credit at which a class is paid: two small reads, or a run that is worth its seek. */
static const s64 payday_ns[RONDO_FLOORS] = {
	[RONDO_FLOOR_DISCRETE] = 25 * RONDO_MS,
	[RONDO_FLOOR_BULK] = 50 * RONDO_MS,
	[RONDO_FLOOR_OVERDUE] = 10 * RONDO_MS,
};

/* Bounds both what can be saved up and how long good service is held against a class. */
#define CREDIT_MAX_NS	(100 * RONDO_MS)
#define DEBT_MAX_NS	(25 * RONDO_MS)

static s64 overdue_ns(const struct rondo_sched *rondo, const struct rondo_request *rq)
{
	return rq->queued_ns + rondo_max(OVERDUE_NS, 2 * rondo->round_ns);
}

static struct rondo_request *overdue(const struct rondo_sched *rondo, s64 now_ns)
{
	struct rondo_request *rq = rondo_oldest(rondo);

	return rq && now_ns > overdue_ns(rondo, rq) ? rq : NULL;
}

static void earn(struct rondo_floors *floors, enum rondo_floor_id id, s64 elapsed_ns, u32 pct)
{
	floors->credit_ns[id] = rondo_min(floors->credit_ns[id] + rondo_div(elapsed_ns * pct, 100),
					  CREDIT_MAX_NS);
}

void rondo_floors_accrue(struct rondo_sched *rondo, s64 now_ns)
{
	struct rondo_floors *floors = &rondo->floors;
	s64 elapsed_ns = rondo_min(now_ns - floors->updated_ns, 10 * RONDO_SECOND);

	/* A millisecond is precise enough, and spares fast devices the work. */
	if (elapsed_ns < RONDO_MS)
		return;
	floors->updated_ns = now_ns;
	if (rondo_held(rondo, RONDO_DISCRETE))
		earn(floors, RONDO_FLOOR_DISCRETE, elapsed_ns, rondo->settings.discrete_floor_pct);
	if (rondo_held(rondo, RONDO_BULK))
		earn(floors, RONDO_FLOOR_BULK, elapsed_ns, rondo->settings.bulk_floor_pct);
	if (overdue(rondo, now_ns))
		earn(floors, RONDO_FLOOR_OVERDUE, elapsed_ns, OVERDUE_PCT);
}

static struct rondo_request *claimant(struct rondo_sched *rondo, enum rondo_floor_id id, s64 now_ns)
{
	switch (id) {
	case RONDO_FLOOR_DISCRETE:
		return rondo_queue_oldest(&rondo->queue[RONDO_Q_DISCRETE]);
	case RONDO_FLOOR_BULK:
		return rondo_bulk_next(rondo, now_ns);
	default:
		return overdue(rondo, now_ns);
	}
}

struct rondo_request *rondo_floors_claim(struct rondo_sched *rondo, bool *wait, s64 now_ns)
{
	struct rondo_floors *floors = &rondo->floors;
	struct rondo_request *rq;
	unsigned int id;

	for (id = 0; id < RONDO_FLOORS; id++) {
		if (floors->credit_ns[id] < (floors->paying[id] ? 1 : payday_ns[id])) {
			floors->paying[id] = false;
			continue;
		}
		*wait = id == RONDO_FLOOR_BULK && floors->paying[id] &&
			rondo_bulk_await(rondo, now_ns);
		if (*wait)
			return NULL;
		rq = claimant(rondo, id, now_ns);
		floors->paying[id] = rq;
		if (rq)
			return rondo_because(rq, id == RONDO_FLOOR_OVERDUE ? RONDO_WHY_OVERDUE :
									     RONDO_WHY_FLOOR);
	}
	return NULL;
}

/* Credit is earned only when the core is called, and no more can be saved up than this. */
struct rondo_request *rondo_floors_idle(struct rondo_sched *rondo, s64 now_ns)
{
	struct rondo_request *rq = rondo_oldest(rondo);
	s64 due_ns = overdue_ns(rondo, rq);

	if (rondo->wake_ns - rondo_max(due_ns, now_ns) <= CREDIT_MAX_NS)
		return NULL;
	if (now_ns >= due_ns)
		return rondo_because(rq, RONDO_WHY_OVERDUE);
	rondo_wake_at(rondo, due_ns);
	return NULL;
}

static void charge(struct rondo_floors *floors, enum rondo_floor_id id, s64 time_ns)
{
	/* Even the quickest request costs something, so that a payment always ends. */
	floors->credit_ns[id] = rondo_max(floors->credit_ns[id] - rondo_max(time_ns, 10 * RONDO_US),
					  -DEBT_MAX_NS);
}

/* An overdue request counts for its class too, or a backlog would double what streams give up. */
void rondo_floors_charge(struct rondo_sched *rondo, const struct rondo_request *rq)
{
	if (rq->reason == RONDO_WHY_OVERDUE)
		charge(&rondo->floors, RONDO_FLOOR_OVERDUE, rq->predicted_ns);
	if (rq->kind == RONDO_DISCRETE)
		charge(&rondo->floors, RONDO_FLOOR_DISCRETE, rq->predicted_ns);
	else if (rq->kind == RONDO_BULK)
		charge(&rondo->floors, RONDO_FLOOR_BULK, rq->predicted_ns);
}

bool rondo_floors_starved(const struct rondo_floors *floors)
{
	return floors->credit_ns[RONDO_FLOOR_OVERDUE] >= CREDIT_MAX_NS;
}

s64 rondo_floors_owed_ns(const struct rondo_sched *rondo)
{
	const s64 *credit_ns = rondo->floors.credit_ns;

	return rondo_max(credit_ns[RONDO_FLOOR_DISCRETE], 0) +
	       (rondo->queue[RONDO_Q_BULK].count ? rondo_max(credit_ns[RONDO_FLOOR_BULK], 0) : 0);
}
