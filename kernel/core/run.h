/* SPDX-License-Identifier: GPL-2.0 */
/* Runs: consecutive requests of one flow, which the drive serves without a seek. */
#ifndef RONDO_CORE_RUN_H
#define RONDO_CORE_RUN_H

#include "flow.h"

struct rondo_run {
	struct rondo_flow *flow;	/* of the last request dispatched */
	enum rondo_class kind;
	bool solo;
	u64 sectors;			/* dispatched from it without a break */
	u64 bulk_sector;		/* where bulk work left off */
	s64 slice_ns;			/* when the current bulk flow's turn began */
};

struct rondo_sched;

void rondo_run_note(struct rondo_sched *rondo, const struct rondo_request *rq, s64 now_ns);

/*
 * The next request of the stream that was served last, if it may go on. Otherwise
 * NULL, and @wait says whether to keep the drive for one that is about to arrive.
 */
struct rondo_request *rondo_run_continue(struct rondo_sched *rondo, bool *wait, s64 now_ns);

/* The bulk request to serve next, or NULL if none waits. */
struct rondo_request *rondo_bulk_next(const struct rondo_sched *rondo, s64 now_ns);

/* Whether to keep the drive for the next request of a bulk run, which is about to arrive. */
bool rondo_bulk_await(struct rondo_sched *rondo, s64 now_ns);

/* The next bulk request, unless there is a better one to await or the drive has no room. */
struct rondo_request *rondo_bulk_serve(struct rondo_sched *rondo, u32 depth, s64 now_ns);

#endif
