/* SPDX-License-Identifier: GPL-2.0 */
/* The waiting requests, what a policy provides, and what all policies share. */
#ifndef RONDO_CORE_ORDER_H
#define RONDO_CORE_ORDER_H

#include "../base/settings.h"
#include "../owed/floor.h"
#include "../who/flow.h"
#include "batch.h"
#include "commit.h"
#include "plan.h"
#include "turn.h"

enum rondo_event {
	RONDO_EVENT_PLAN,	/* the plan is new */
	RONDO_EVENT_GIVE_UP,	/* the request moves to the late queue */
	RONDO_EVENT_ROUND,	/* a round begins */
	RONDO_EVENT_DEMOTE,	/* cost: the request moves to a later sweep */
	RONDO_EVENT_UNDO,	/* cost: saving the request would have cost more */
	RONDO_EVENT_DEFER,	/* partition: the request is past its queue limit */
	RONDO_EVENT_STREAM,	/* the request ends a pause of a recognised stream */
};

enum rondo_object { RONDO_OBJECT_STREAM, RONDO_OBJECT_LARGE, RONDO_OBJECT_SMALL, RONDO_OBJECTS };

struct rondo_adaptive_state {
	s64 small_ns[2];	/* the last two discrete requests that came on their own... */
	const struct rondo_client *small_client;	/* ...and whose the later one was */
	s64 awaited_ns;		/* the latest arrival that a full write cache would hold up */
	s64 promised_ns, reserved_ns;	/* the latest of those streams' */
	struct rondo_commits commits;
	enum rondo_reason reason;	/* for the rest of the last request's visit */
	bool sweeping;		/* streams have been served since bulk work last was */
	bool hurried;		/* the last small read went ahead of the sweep */
};

struct rondo_cycle_state {
	u32 mini_cycle;		/* of this round, from 0 */
	u32 groups, groups_due;	/* begun in this round, and those that should have been */
	u32 served, served_before;	/* streams' requests, in this round and in the last */
	s64 continuous_ns;	/* used in this mini-cycle */
};

struct rondo_cost_state {
	u32 sweep;		/* the one under way; even ones go up */
	s64 load;		/* the share of the disk that streams ask for */
	u32 length;		/* of the one queue */
};

struct rondo_partition_state {
	u32 admitted[RONDO_OBJECTS];	/* streams: in this round; the others: waiting */
	s64 leftover_ns[RONDO_OBJECTS];	/* given in this round */
	bool sweep_due;
};

struct rondo_order {
	const struct rondo_settings *settings;
	const struct rondo_drive *drive;
	struct rondo_floors *floors;
	const struct rondo_policy *policy;
	/* The caller may set this, to hear of decisions other than a dispatch. */
	void (*observer)(struct rondo_order *order, enum rondo_event event,
			 const struct rondo_request *rq, s64 now_ns);

	s64 round_ns, round_end_ns;
	s64 accrued_ns;		/* when the floors last earned */
	s64 wake_ns;		/* see rondo_dispatch() */
	u32 depth;		/* that the policy is aiming for */
	u32 tags;
	u32 held[RONDO_LINES];	/* waiting or in the drive */
	u64 deferred;
	u64 overruns;		/* rounds in which the streams did not fit */
	bool overran;		/* in this round */
	bool plain;		/* see rondo_fall_back() */

	struct rondo_queue queue[RONDO_QUEUES];
	struct rondo_plan plan;
	struct rondo_turn turn;
	struct {		/* of the promised stream that was served last */
		const struct rondo_account *account;
		u64 sectors, most_sectors;
		bool solo;
	} run;
	struct rondo_link batch[2];
	union {			/* of the policy in force */
		struct rondo_adaptive_state adaptive;
		struct rondo_cycle_state cycle;
		struct rondo_cost_state cost;
		struct rondo_partition_state partition;
	} state;
};

/* All but next() are optional. */
struct rondo_policy {
	bool shares;		/* greedy clients' small requests are bulk work to it */
	bool timetable;		/* it counts its own overruns, and has no room for a backlog */
	/* It takes over, with its state zeroed and no batches. Requests may be waiting. */
	void (*start)(struct rondo_order *order, s64 now_ns);
	void (*round)(struct rondo_order *order, s64 now_ns);
	/* @rq has joined its queue; is about to leave it; has gone to the drive. */
	void (*added)(struct rondo_order *order, struct rondo_request *rq, s64 now_ns);
	void (*removed)(struct rondo_order *order, struct rondo_request *rq);
	void (*sent)(struct rondo_order *order, const struct rondo_request *rq);
	/* Picks a request. NULL waits for the next arrival, completion or rondo_wake_at(). */
	struct rondo_request *(*next)(struct rondo_order *order, s64 now_ns);
};

extern const struct rondo_policy rondo_adaptive, rondo_cycle, rondo_cost, rondo_partition;

static inline void rondo_wake_at(struct rondo_order *order, s64 when_ns)
{
	order->wake_ns = rondo_min(order->wake_ns, when_ns);
}

static inline void rondo_report(struct rondo_order *order, enum rondo_event event,
				const struct rondo_request *rq, s64 now_ns)
{
	if (order->observer)
		order->observer(order, event, rq, now_ns);
}

static inline bool rondo_is_large(const struct rondo_order *order, const struct rondo_request *rq)
{
	return rq->sectors >= 2 * order->settings->partition_large_kib;
}

/* Streams that wait for a tag are invisible, so the visible ones must not sit on theirs. */
static inline bool rondo_streams_hold_tags(const struct rondo_order *order, u32 eighths)
{
	return order->queue[RONDO_Q_STREAMS].count &&
	       order->held[RONDO_Q_STREAMS] * 8 >= order->tags * eighths;
}

/* Above this load, streams leave little more slack than a greedy neighbour can use up. */
#define RONDO_FULL_PCT	85

/* Whether promised streams wait, and ask for at least this much of what the drive can do. */
static inline bool rondo_is_loaded(const struct rondo_order *order, u32 percent)
{
	return order->plan.queue->count && order->plan.load >= RONDO_ONE * percent / 100;
}

/* In overload, serving a cheap stream that is far behind would only make another one late. */
static inline bool rondo_is_shed(const struct rondo_order *order, const struct rondo_request *rq,
				 s64 now_ns)
{
	return rq->rank == 1 && rondo_is_behind(rq->account, now_ns) && rondo_is_loaded(order, 95);
}

/* Whether anything waits that takes turns. */
static inline bool rondo_others_wait(const struct rondo_order *order)
{
	return order->queue[RONDO_Q_RECOGNISED].count || order->queue[RONDO_Q_SCATTERED].count ||
	       order->queue[RONDO_Q_RUNS].count || order->queue[RONDO_Q_WRITEBACK].count;
}

/* Counts this round as one in which the streams did not fit. */
static inline void rondo_overrun(struct rondo_order *order)
{
	order->overruns += !order->overran;
	order->overran = true;
}

/* Takes @rq out of its queue, and moves it behind the requests that can still be saved. */
void rondo_dequeue(struct rondo_order *order, struct rondo_request *rq);
void rondo_give_up(struct rondo_order *order, struct rondo_request *rq, s64 now_ns);

/* The disk time that the floors may claim at any moment. */
s64 rondo_floors_owed_ns(const struct rondo_order *order);

/* Brings the plan up to date, and gives up on requests that cannot be saved. */
void rondo_replan(struct rondo_order *order, s64 now_ns);

/*
 * The papers' streams all ask at the start of a round; real ones do not. This
 * returns a stream's request that would be late if it waited for the policy.
 */
struct rondo_request *rondo_rescue(struct rondo_order *order, s64 now_ns);

/* The next request of the run. If NULL, @hold says whether one is about to arrive. */
struct rondo_request *rondo_run_continue(struct rondo_order *order, bool *hold, s64 now_ns);

/* Makes order->turn.offer and returns its request. The second also wants an empty drive. */
struct rondo_request *rondo_offer(struct rondo_order *order, enum rondo_urgency most, s64 now_ns);
struct rondo_request *rondo_leftover(struct rondo_order *order, s64 now_ns);

/* pick.c. Floors earn before the queues change; a request goes to the drive for @time_ns. */
struct rondo_request *rondo_oldest(const struct rondo_order *order);
void rondo_floors_accrue(struct rondo_order *order, s64 now_ns);
struct rondo_request *rondo_pick(struct rondo_order *order, s64 now_ns);
void rondo_sent(struct rondo_order *order, const struct rondo_request *rq, s64 time_ns);

#endif
