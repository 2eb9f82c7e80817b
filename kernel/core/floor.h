/* SPDX-License-Identifier: GPL-2.0 */
/* The least that discrete and bulk I/O get, whatever the policy and the load. */
#ifndef RONDO_CORE_FLOOR_H
#define RONDO_CORE_FLOOR_H

#include "request.h"

/* In order of payment. On a very slow drive the later two are always owed something. */
enum rondo_floor_id {
	RONDO_FLOOR_OVERDUE,	/* the oldest request of all, once it has waited too long */
	RONDO_FLOOR_DISCRETE,
	RONDO_FLOOR_BULK,
	RONDO_FLOORS
};

struct rondo_floors {
	s64 credit_ns[RONDO_FLOORS];	/* disk time that is owed */
	bool paying[RONDO_FLOORS];
	s64 updated_ns;
};

struct rondo_sched;

/* Adds the credit earned since the last call. Call it before the queues change. */
void rondo_floors_accrue(struct rondo_sched *rondo, s64 now_ns);

/* A request that must go before the policy's choice; or NULL, and whether to @wait for one. */
struct rondo_request *rondo_floors_claim(struct rondo_sched *rondo, bool *wait, s64 now_ns);

void rondo_floors_charge(struct rondo_sched *rondo, const struct rondo_request *rq);

/* Overdue requests have gone unpaid for so long that not even a stream's run may go first. */
bool rondo_floors_starved(const struct rondo_floors *floors);

/* The disk time that the floors may claim at any moment. */
s64 rondo_floors_owed_ns(const struct rondo_sched *rondo);

/* The policy leaves the drive idle until wake_ns. No overdue request waits long for that. */
struct rondo_request *rondo_floors_idle(struct rondo_sched *rondo, s64 now_ns);

#endif
