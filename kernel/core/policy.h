/* SPDX-License-Identifier: GPL-2.0 */
/* What a policy provides, and what the core offers it. */
#ifndef RONDO_CORE_POLICY_H
#define RONDO_CORE_POLICY_H

#include "rondo.h"

struct rondo_policy {
	/* All but next() are optional. */

	/* It takes over, with its state zeroed and no batches. Requests may be waiting. */
	void (*start)(struct rondo_sched *rondo, s64 now_ns);
	void (*round)(struct rondo_sched *rondo, s64 now_ns);
	/* @rq has joined its queue; is about to leave it; has gone to the drive. */
	void (*added)(struct rondo_sched *rondo, struct rondo_request *rq, s64 now_ns);
	void (*removed)(struct rondo_sched *rondo, struct rondo_request *rq);
	void (*sent)(struct rondo_sched *rondo, const struct rondo_request *rq);
	/*
	 * Picks a waiting request, which the core then dispatches. NULL waits for
	 * the next arrival, completion or rondo_wake_at().
	 */
	struct rondo_request *(*next)(struct rondo_sched *rondo, s64 now_ns);
};

extern const struct rondo_policy rondo_adaptive, rondo_cycle, rondo_cost, rondo_partition;

static inline struct rondo_request *rondo_because(struct rondo_request *rq,
						  enum rondo_reason reason)
{
	if (rq)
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
	return rq->kind == RONDO_CONTINUOUS || rq->reservation ? &rondo->streams : &rondo->others;
}

static inline bool rondo_is_large(const struct rondo_sched *rondo, const struct rondo_request *rq)
{
	return rq->sectors >= 2 * rondo->settings.partition_large_kib;
}

/* Streams that wait for a tag are invisible, so the visible ones must not sit on theirs. */
static inline bool rondo_streams_hold_tags(const struct rondo_sched *rondo, u32 eighths)
{
	return rondo->queue[RONDO_Q_STREAMS].count &&
	       rondo_held(rondo, RONDO_CONTINUOUS) * 8 >= rondo->tags * eighths;
}

/* The time to reach a random sector: the unit in which margins are reckoned. */
static inline s64 rondo_visit_ns(const struct rondo_sched *rondo)
{
	const struct rondo_move far = { .reach = RONDO_ONE / 2 };

	return rondo_access_ns(&rondo->drive.predictor, &far, 0);
}

/* Counts this round as one in which the streams did not fit. */
static inline void rondo_overrun(struct rondo_sched *rondo)
{
	rondo->overruns += !rondo->overran;
	rondo->overran = true;
}

/*
 * The papers' streams all ask at the start of a round; real ones do not. This
 * returns a stream's request that would be late if it waited for the policy.
 */
struct rondo_request *rondo_rescue(struct rondo_sched *rondo, s64 now_ns);

/* Gives a new request its class, flow, cost and deadline, and returns its queue. */
enum rondo_queue_id rondo_classify(struct rondo_sched *rondo, struct rondo_request *rq);

/* The request that has waited longest, or NULL. */
struct rondo_request *rondo_oldest(const struct rondo_sched *rondo);

/* Moves a stream's request behind those that can still be saved. */
void rondo_give_up(struct rondo_sched *rondo, struct rondo_request *rq, s64 now_ns);

#endif
