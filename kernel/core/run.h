/* SPDX-License-Identifier: GPL-2.0 */
/* Runs: consecutive requests of one flow, which the drive serves without a seek. */
#ifndef RONDO_CORE_RUN_H
#define RONDO_CORE_RUN_H

#include "flow.h"

struct rondo_run {
	struct rondo_flow *flow;	/* of the last request dispatched */
	enum rondo_class kind;
	u64 sectors;			/* dispatched from it without a break */
	u64 bulk_sector;		/* where bulk work left off */
	s64 slice_ns;			/* when the current bulk flow's turn began */
};

struct rondo_sched;

void rondo_run_note(struct rondo_sched *rondo, const struct rondo_request *rq, s64 now_ns);

/* Whether to keep the drive for the current run's next request, which is about to arrive. */
bool rondo_run_await(struct rondo_sched *rondo, s64 now_ns);

/* The bulk request to serve next, or NULL if none waits. */
struct rondo_request *rondo_bulk_next(const struct rondo_sched *rondo, s64 now_ns);

/* The same, but NULL also while the drive has no room or a bulk run is about to go on. */
struct rondo_request *rondo_bulk_serve(struct rondo_sched *rondo, u32 depth, s64 now_ns);

#endif
