/* SPDX-License-Identifier: GPL-2.0 */
/* What a policy provides, and what the core offers it. */
#ifndef RONDO_CORE_POLICY_H
#define RONDO_CORE_POLICY_H

#include "rondo.h"

struct rondo_policy {
	/* It takes over, or its settings have changed. Requests may be waiting. */
	void (*start)(struct rondo_sched *rondo, s64 now_ns);
	/* Optional: @rq has joined its queue, or is about to leave it. */
	void (*added)(struct rondo_sched *rondo, struct rondo_request *rq, s64 now_ns);
	void (*removed)(struct rondo_sched *rondo, struct rondo_request *rq);
	/*
	 * Picks a waiting request, which the core then dispatches. NULL waits for
	 * the next arrival, completion or rondo_wake_at().
	 */
	struct rondo_request *(*next)(struct rondo_sched *rondo, s64 now_ns);
};

extern const struct rondo_policy rondo_adaptive;

static inline struct rondo_request *rondo_because(struct rondo_request *rq,
						  enum rondo_reason reason)
{
	rq->reason = reason;
	return rq;
}

static inline void rondo_wake_at(struct rondo_sched *rondo, s64 when_ns)
{
	rondo->wake_ns = rondo_min(rondo->wake_ns, when_ns);
}

static inline void rondo_report(struct rondo_sched *rondo, enum rondo_event event,
				const struct rondo_request *rq, s64 now_ns)
{
	if (rondo->observer)
		rondo->observer(rondo, event, rq, now_ns);
}

static inline struct rondo_flows *rondo_flows_of(struct rondo_sched *rondo,
						 const struct rondo_request *rq)
{
	return rq->kind == RONDO_CONTINUOUS ? &rondo->streams : &rondo->others;
}

/* Gives a new request its class, flow, cost and deadline, and returns its queue. */
enum rondo_queue_id rondo_classify(struct rondo_sched *rondo, struct rondo_request *rq);

/* The request that has waited longest, or NULL. */
struct rondo_request *rondo_oldest(const struct rondo_sched *rondo);

/* Moves a stream's request behind those that can still be saved. */
void rondo_give_up(struct rondo_sched *rondo, struct rondo_request *rq, s64 now_ns);

#endif
