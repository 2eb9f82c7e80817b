// SPDX-License-Identifier: GPL-2.0
/*
 * The partition policy, after Chen and Verma; docs/reference/policies.md gives the title.
 *
 * Streams, large objects and small objects (the paper's video, image and text)
 * each have a quota of requests a round, which are served in one sweep. Time that
 * the quotas leave unused is shared between large and small objects in a set
 * ratio. What the paper rejects, a request past its class's queue limit, is
 * deferred: it gets only time that no admitted request wants.
 */
#include "order.h"

#define SWEEP	0

/* The sweep that is being put together. */
struct draft {
	struct rondo_order *order;
	s64 left_ns;
	u32 size;
};

static u32 quota(const struct rondo_settings *settings, enum rondo_object object)
{
	if (object == RONDO_OBJECT_STREAM)
		return settings->partition_streams;
	return object == RONDO_OBJECT_LARGE ? settings->partition_large : settings->partition_small;
}

static void partition_added(struct rondo_order *order, struct rondo_request *rq, s64 now_ns)
{
	u32 *admitted = order->state.partition.admitted;
	enum rondo_object object = RONDO_OBJECT_STREAM;
	u32 limit = quota(order->settings, object);

	if (rq->queue == &order->queue[RONDO_Q_DISCRETE]) {
		object = rondo_is_large(order, rq) ? RONDO_OBJECT_LARGE : RONDO_OBJECT_SMALL;
		limit = quota(order->settings, object) * order->settings->partition_queue_rounds;
	} else if (rq->queue != &order->queue[RONDO_Q_STREAMS]) {
		return;
	}
	rq->object = object;
	/* The pieces of one ask take one slot. */
	if (object == RONDO_OBJECT_STREAM && rq->flow && rq->flow->ask_sectors > rq->sectors)
		return;
	rq->deferred = admitted[object] >= limit;
	if (!rq->deferred) {
		admitted[object]++;
		return;
	}
	order->deferred++;
	rondo_report(order, RONDO_EVENT_DEFER, rq, now_ns);
	if (object == RONDO_OBJECT_STREAM)
		rondo_give_up(order, rq, now_ns);
}

static void partition_removed(struct rondo_order *order, struct rondo_request *rq)
{
	if (rq->queue == &order->queue[RONDO_Q_DISCRETE] && !rq->deferred)
		order->state.partition.admitted[rq->object]--;
}

/* Requests that already wait are admitted: they came before the limits did. */
static void partition_start(struct rondo_order *order, s64 now_ns)
{
	struct rondo_request *rq;

	rondo_for_each(rq, &order->queue[RONDO_Q_DISCRETE].by_age) {
		rq->object = rondo_is_large(order, rq) ? RONDO_OBJECT_LARGE : RONDO_OBJECT_SMALL;
		rq->deferred = false;
		order->state.partition.admitted[rq->object]++;
	}
	order->state.partition.sweep_due = true;
}

static void partition_round(struct rondo_order *order, s64 now_ns)
{
	struct rondo_partition_state *partition = &order->state.partition;

	if (!rondo_list_empty(&order->batch[SWEEP]))
		rondo_overrun(order);
	partition->admitted[RONDO_OBJECT_STREAM] = 0;
	partition->leftover_ns[RONDO_OBJECT_LARGE] = 0;
	partition->leftover_ns[RONDO_OBJECT_SMALL] = 0;
	partition->sweep_due = true;
}

/* The gaps are not known until the sweep is whole; a thirtieth of the stroke is typical. */
static s64 take(struct draft *draft, struct rondo_request *rq, enum rondo_reason reason)
{
	const struct rondo_move gap = {
		.reach = RONDO_ONE * 2 / 11,
		.write = rq->flags & RONDO_WRITE,
	};
	s64 time_ns = rondo_access_ns(&draft->order->drive->predictor, &gap, 0) + rq->transfer_ns;

	rondo_batch_add(&draft->order->batch[SWEEP], rq);
	rq->batched_for = reason;
	draft->left_ns -= time_ns;
	draft->size++;
	return time_ns;
}

/* The oldest discrete request after @rq, or from the start, that is of this kind and not taken. */
static struct rondo_request *next_of(struct rondo_order *order, struct rondo_request *rq,
				     enum rondo_object object, bool deferred)
{
	struct rondo_link *head = &order->queue[RONDO_Q_DISCRETE].by_age, *link;

	for (link = rq ? rq->by_age.next : head->next; link != head; link = link->next) {
		rq = rondo_entry(link, struct rondo_request, by_age);
		if (rq->object == object && rq->deferred == deferred && !rondo_is_batched(rq))
			return rq;
	}
	return NULL;
}

static void take_quota(struct draft *draft, enum rondo_object object)
{
	u32 slots = quota(draft->order->settings, object);
	struct rondo_request *rq = NULL;

	while (slots-- && draft->size < RONDO_BATCH_MAX &&
	       (rq = next_of(draft->order, rq, object, false)))
		take(draft, rq, RONDO_WHY_QUOTA);
}

static void take_leftover(struct draft *draft, bool deferred)
{
	struct rondo_order *order = draft->order;
	s64 *given_ns = order->state.partition.leftover_ns;
	u32 large_pct = order->settings->partition_large_pct;
	struct rondo_request *large = next_of(order, NULL, RONDO_OBJECT_LARGE, deferred);
	struct rondo_request *small = next_of(order, NULL, RONDO_OBJECT_SMALL, deferred);

	while ((large || small) && draft->left_ns > 0 && draft->size < RONDO_BATCH_MAX) {
		bool large_is_owed = given_ns[RONDO_OBJECT_LARGE] * (100 - large_pct) <
				     (given_ns[RONDO_OBJECT_SMALL] + 1) * large_pct;
		struct rondo_request **rq = large && (!small || large_is_owed) ? &large : &small;

		given_ns[(*rq)->object] += take(draft, *rq, RONDO_WHY_LEFTOVER);
		*rq = next_of(order, *rq, (*rq)->object, deferred);
	}
}

static void take_streams(struct draft *draft, enum rondo_queue_id id)
{
	struct rondo_request *rq;

	rondo_for_each(rq, &draft->order->queue[id].by_age) {
		if (draft->size >= RONDO_BATCH_MAX || (id == RONDO_Q_LATE && draft->left_ns <= 0))
			break;
		take(draft, rq, id == RONDO_Q_LATE ? RONDO_WHY_LEFTOVER : RONDO_WHY_QUOTA);
	}
}

/*
 * Makes the round's sweep or, once that is done, a further one for requests that
 * have come since. The paper's disk would be idle then.
 */
static void make_sweep(struct rondo_order *order, s64 now_ns)
{
	struct rondo_partition_state *partition = &order->state.partition;
	struct draft draft = { order, order->round_end_ns - now_ns, 0 };

	if (partition->sweep_due || !rondo_others_wait(order))
		take_streams(&draft, RONDO_Q_STREAMS);
	if (partition->sweep_due) {
		take_quota(&draft, RONDO_OBJECT_LARGE);
		take_quota(&draft, RONDO_OBJECT_SMALL);
	}
	take_leftover(&draft, false);
	take_streams(&draft, RONDO_Q_LATE);
	take_leftover(&draft, true);
	/* The round's sweep always goes up, so that each stream's turn comes a round apart. */
	if (!partition->sweep_due)
		rondo_batch_aim(&order->batch[SWEEP], order->drive->head);
	partition->sweep_due = false;
}

static struct rondo_request *partition_next(struct rondo_order *order, s64 now_ns)
{
	bool only_bulk = !order->drive->count_of[RONDO_Q_STREAMS] &&
			 !order->drive->count_of[RONDO_Q_DISCRETE];
	struct rondo_link *sweep = &order->batch[SWEEP];
	struct rondo_request *rq;

	rondo_wake_at(order, order->round_end_ns);
	order->depth = 1;
	rq = rondo_rescue(order, now_ns);
	if (!rq) {
		if (rondo_list_empty(sweep) && only_bulk)
			make_sweep(order, now_ns);
		rq = rondo_batch_first(sweep);
		if (rq)
			rondo_because(rq, rq->batched_for);
		else if (only_bulk)
			rq = rondo_leftover(order, now_ns);
	}
	return rq && rondo_drive_has_room(order->drive, rq, order->depth) ? rq : NULL;
}

const struct rondo_policy rondo_partition = {
	.timetable = true,
	.start = partition_start,
	.round = partition_round,
	.added = partition_added,
	.removed = partition_removed,
	.next = partition_next,
};
