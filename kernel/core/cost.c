// SPDX-License-Identifier: GPL-2.0
/*
 * The cost policy, after Ghandeharizadeh, Huang and Kamel; docs/policies.md gives
 * the title.
 *
 * One queue holds a series of sweeps, up and down by turns. When an insertion
 * would make a request late, the cheapest requests ahead of that one are demoted
 * to a later sweep. If that loses more than it saves, it is undone.
 *
 * The paper inserts into the last sweep and opens a new one for each demotion,
 * which in overload decays into first come, first served. Here a request joins
 * the first sweep that passes it, and a demoted one joins the next that exists.
 * Small reads are in the queue too, with no deadline and no cost.
 */
#include "policy.h"

/* One repair walks the queue at most twice for each demotion. Further requests wait outside. */
#define LENGTH_MAX	128
#define DEMOTIONS_MAX	8

#define ONE_QUEUE	0

struct demotion {
	struct rondo_request *rq;
	u32 sweep;		/* where it was */
	bool lost;
};

static bool goes_before(const struct rondo_request *a, const struct rondo_request *b)
{
	if (a->sweep != b->sweep)
		return b->sweep - a->sweep < 1U << 31;
	/* Even on the way down, a stream's contiguous requests are read upwards. */
	if (a->sweep % 2 == 0 || (a->flow && a->flow == b->flow))
		return a->sector < b->sector;
	return a->sector > b->sector;
}

static void place(struct rondo_sched *rondo, struct rondo_request *rq, u32 sweep)
{
	struct rondo_link *queue = &rondo->batch[ONE_QUEUE], *next = queue;

	rondo_list_remove(&rq->in_batch);
	rq->sweep = sweep;
	while (next->prev != queue && goes_before(rq, rondo_batch_entry(queue, next->prev)))
		next = next->prev;
	rondo_list_add(next, &rq->in_batch);
}

/* The first request that would be late, or @only if it would be. */
static struct rondo_request *find_late(const struct rondo_sched *rondo,
				       const struct rondo_request *only, s64 free_ns)
{
	const struct rondo_predictor *predictor = &rondo->drive.predictor;
	const struct rondo_link *queue = &rondo->batch[ONE_QUEUE];
	u64 head = rondo->drive.head;
	struct rondo_request *rq;

	for (rq = rondo_batch_first(queue); rq; rq = rondo_batch_after(queue, rq)) {
		struct rondo_move move = rondo_move_to(predictor, head, rq);
		s64 access_ns = rondo_access_ns(predictor, &move, 0);
		/* A costly request is not staked on an average turn of the platter. */
		s64 margin_ns = predictor->weights[0].settle_ns[0] * (rq->rank > 1 ? 3 : 1);

		free_ns += access_ns + rq->transfer_ns;
		head = rondo_end(rq);
		if (free_ns + margin_ns > rq->deadline_ns && (!only || rq == only))
			return rq;
	}
	return NULL;
}

/* Of the requests up to @late, the cheapest; of those, the one with the most time. */
static struct rondo_request *victim_for(const struct rondo_sched *rondo, struct rondo_request *late)
{
	const struct rondo_link *queue = &rondo->batch[ONE_QUEUE];
	struct rondo_request *rq, *victim = late;

	for (rq = rondo_batch_first(queue); rq != late; rq = rondo_batch_after(queue, rq))
		if (rq->rank < victim->rank ||
		    (rq->rank == victim->rank && rq->deadline_ns > victim->deadline_ns))
			victim = rq;
	return victim;
}

static void lose(struct rondo_sched *rondo, struct rondo_request *rq, s64 now_ns)
{
	/* Giving up counts only those that are still in the queue. */
	rondo->state.cost.length -= !rondo_is_batched(rq);
	rondo_give_up(rondo, rq, now_ns);
}

/* Makes the queue valid again, or gives up the first request that it would have made late. */
static void repair(struct rondo_sched *rondo, struct rondo_request *added, s64 now_ns)
{
	s64 free_ns = rondo_drive_free_ns(&rondo->drive, now_ns);
	struct rondo_request *late = find_late(rondo, NULL, free_ns), *stake = late;
	struct demotion log[DEMOTIONS_MAX];
	unsigned int steps = 0;
	u64 lost = 0;

	if (!late)
		return;
	/* Undoing the insertion is the alternative if the newcomer is the cheaper to lose. */
	if (added && added->rank && added->rank < stake->rank && goes_before(added, stake))
		stake = added;

	for (; late && steps < DEMOTIONS_MAX; late = find_late(rondo, NULL, free_ns)) {
		struct rondo_request *victim = victim_for(rondo, late);
		struct demotion *step = &log[steps++];

		*step = (struct demotion) { victim, victim->sweep, victim == late };
		if (!step->lost) {
			place(rondo, victim, late->sweep + 1);
			step->lost = find_late(rondo, victim, free_ns);
		}
		if (step->lost) {
			rondo_list_remove(&victim->in_batch);
			lost += victim->rank;
		}
	}

	if (lost > stake->rank || (late && stake->rank <= 1) ||
	    (lost == stake->rank && stake->rank == 1)) {
		while (steps--)
			place(rondo, log[steps].rq, log[steps].sweep);
		rondo_report(rondo, RONDO_EVENT_UNDO, stake, now_ns);
		lose(rondo, stake, now_ns);
		return;
	}
	while (steps--) {
		if (log[steps].lost)
			lose(rondo, log[steps].rq, now_ns);
		else if (rondo_is_batched(log[steps].rq))
			rondo_report(rondo, RONDO_EVENT_DEMOTE, log[steps].rq, now_ns);
	}
}

static void cost_added(struct rondo_sched *rondo, struct rondo_request *rq, s64 now_ns)
{
	struct rondo_cost_state *cost = &rondo->state.cost;
	bool above = rq->sector >= rondo->drive.head;

	if (cost->length >= LENGTH_MAX || (rq->queue != &rondo->queue[RONDO_Q_STREAMS] &&
					   rq->queue != &rondo->queue[RONDO_Q_DISCRETE]))
		return;
	/* Small reads leave half of the queue to the streams. */
	if (rq->kind == RONDO_DISCRETE && cost->length >= LENGTH_MAX / 2)
		return;
	cost->length++;
	place(rondo, rq, cost->sweep + (above == cost->sweep % 2));
	repair(rondo, rq, now_ns);
}

static void cost_removed(struct rondo_sched *rondo, struct rondo_request *rq)
{
	rondo->state.cost.length -= rondo_is_batched(rq);
}

/* Lets in the oldest request of @id that waits outside. */
static void let_in(struct rondo_sched *rondo, enum rondo_queue_id id, s64 now_ns)
{
	struct rondo_request *rq;

	rondo_for_each(rq, &rondo->queue[id].by_age) {
		if (!rondo_is_batched(rq)) {
			cost_added(rondo, rq, now_ns);
			return;
		}
	}
}

/* A lost request is served when that makes no other late: on the way, or when the queue is empty. */
static struct rondo_request *late_on_the_way(struct rondo_sched *rondo,
					     const struct rondo_request *next, s64 now_ns)
{
	const struct rondo_queue *queue = &rondo->queue[RONDO_Q_LATE];
	u64 head = rondo->drive.head;
	struct rondo_request *rq;

	if (!next)
		return rondo_queue_ahead(queue, head);
	rq = next->sector >= head ? rondo_queue_from(queue, head) : rondo_queue_before(queue, head);
	if (!rq || (rq->sector < next->sector) != (next->sector >= head))
		return NULL;
	return find_late(rondo, NULL, now_ns + 4 * rondo_drive_predict(&rondo->drive, rq, 0)) ?
	       NULL : rq;
}

static struct rondo_request *cost_next(struct rondo_sched *rondo, s64 now_ns)
{
	struct rondo_link *queue = &rondo->batch[ONE_QUEUE];
	struct rondo_request *rq, *late;

	rondo->depth = 1;
	if (!rondo->drive.count) {
		let_in(rondo, RONDO_Q_STREAMS, now_ns);
		let_in(rondo, RONDO_Q_DISCRETE, now_ns);
		/* The drive may have been slower than predicted. */
		repair(rondo, NULL, now_ns);
	}
	rq = rondo_batch_first(queue);
	if (rq && !rondo_drive_has_room(&rondo->drive, rq, 1))
		return NULL;
	late = rondo->drive.count ? NULL : late_on_the_way(rondo, rq, now_ns);
	if (late)
		return rondo_because(late, RONDO_WHY_LEFTOVER);
	if (rq) {
		rondo->state.cost.sweep = rq->sweep;
		return rondo_because(rq, RONDO_WHY_SWEEP);
	}
	if (rondo->queue[RONDO_Q_LATE].count)
		return NULL;
	return rondo_because(rondo_bulk_serve(rondo, 1, now_ns), RONDO_WHY_LEFTOVER);
}

const struct rondo_policy rondo_cost = {
	.added = cost_added,
	.removed = cost_removed,
	.next = cost_next,
};
