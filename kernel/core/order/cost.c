// SPDX-License-Identifier: GPL-2.0
/*
 * The cost policy, after Ghandeharizadeh, Huang and Kamel; docs/reference/policies.md gives
 * the title.
 *
 * One queue holds a series of sweeps, up and down by turns. When an insertion
 * would make a request late, the cheapest requests ahead of that one are demoted
 * to a later sweep. If that loses more than it saves, it is undone.
 *
 * The paper's queue falls behind a plain elevator in overload. It inserts into the
 * last sweep and opens a new one for each demotion, which decays into first come,
 * first served; and it plans as if nothing more would arrive. Here a request joins
 * the first sweep that passes it, a demoted one joins a sweep that exists, and
 * predictions allow for arrivals. A request that seems lost keeps its place until
 * it really is. Small reads are in the queue too, with no deadline and no cost.
 */
#include "order.h"

/* One repair walks the queue twice for each demotion. Further requests wait outside. */
#define LENGTH_MAX	128
#define DEMOTIONS_MAX	8

/* From this load on, a cheap request that is saved only makes another one late. */
#define OVERLOAD	(RONDO_ONE * 9 / 10)
/* With more late requests waiting than this, serving them may cost cheap ones their deadline. */
#define BACKLOG		8

#define ONE_QUEUE	0

struct demotion {
	struct rondo_request *rq;
	u32 sweep;		/* where it was */
};

/* What the queue as it stands would lose. */
struct loss {
	u64 rank;			/* the sum */
	struct rondo_request *worst;	/* the first of the highest rank */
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

static void place(struct rondo_order *order, struct rondo_request *rq, u32 sweep)
{
	struct rondo_link *queue = &order->batch[ONE_QUEUE], *next = queue;

	rondo_list_remove(&rq->in_batch);
	rq->sweep = sweep;
	while (next->prev != queue && goes_before(rq, rondo_batch_entry(queue, next->prev)))
		next = next->prev;
	rondo_list_add(next, &rq->in_batch);
}

static struct loss predict_loss(const struct rondo_order *order, s64 free_ns)
{
	const struct rondo_predictor *predictor = &order->drive->predictor;
	const struct rondo_link *queue = &order->batch[ONE_QUEUE];
	const struct rondo_cost_state *cost = &order->state.cost;
	u64 head = order->drive->head;
	struct loss loss = { };
	struct rondo_request *rq;
	s64 work_ns = 0;

	for (rq = rondo_batch_first(queue); rq; rq = rondo_batch_after(queue, rq)) {
		struct rondo_move move = rondo_move_to(predictor, head, rq);
		s64 done_ns = work_ns + rondo_access_ns(predictor, &move, 0) + rq->transfer_ns;
		/* The later its sweep, the more of what arrives meanwhile gets in before it. */
		s64 joining = cost->load * (1 + 5 * rondo_min(rq->sweep - cost->sweep, 3)) / 8;
		/* A costly request is not staked on an average turn of the platter. */
		s64 margin_ns = rq->rank > 1 ? 2 * predictor->weights[0].settle_ns[0] : 0;

		if (free_ns + done_ns + (work_ns * joining >> RONDO_ONE_SHIFT) + margin_ns >
		    rq->deadline_ns) {
			loss.rank += rq->rank;
			if (!loss.worst || rq->rank > loss.worst->rank)
				loss.worst = rq;
			continue;
		}
		work_ns = done_ns;
		head = rondo_end(rq);
	}
	return loss;
}

/* Of the requests ahead of @late, the cheapest; of those, the one with the most time. */
static struct rondo_request *victim_for(const struct rondo_order *order,
					const struct rondo_request *late)
{
	const struct rondo_link *queue = &order->batch[ONE_QUEUE];
	struct rondo_request *rq, *victim = NULL;

	for (rq = rondo_batch_first(queue); rq != late; rq = rondo_batch_after(queue, rq))
		if (!victim || rq->rank < victim->rank ||
		    (rq->rank == victim->rank && rq->deadline_ns > victim->deadline_ns))
			victim = rq;
	return victim;
}

/* Demotes requests one after another until the loss falls, and undoes it all if it never does. */
static void repair(struct rondo_order *order, s64 now_ns)
{
	s64 free_ns = rondo_drive_free_ns(order->drive, now_ns);
	struct loss loss = predict_loss(order, free_ns);
	struct rondo_request *stake = loss.worst, *victim;
	struct demotion log[DEMOTIONS_MAX];
	unsigned int steps = 0;
	u64 before = loss.rank;

	if (stake && stake->rank <= 1 && order->state.cost.load > OVERLOAD)
		return;
	while (loss.worst && steps < DEMOTIONS_MAX && (victim = victim_for(order, loss.worst))) {
		log[steps++] = (struct demotion) { victim, victim->sweep };
		place(order, victim, loss.worst->sweep + 1);
		loss = predict_loss(order, free_ns);
		if (loss.rank < before) {
			while (steps--)
				rondo_report(order, RONDO_EVENT_DEMOTE, log[steps].rq, now_ns);
			return;
		}
	}
	if (steps)
		rondo_report(order, RONDO_EVENT_UNDO, stake, now_ns);
	while (steps--)
		place(order, log[steps].rq, log[steps].sweep);
}

static void cost_added(struct rondo_order *order, struct rondo_request *rq, s64 now_ns)
{
	struct rondo_cost_state *cost = &order->state.cost;
	bool above = rq->sector >= order->drive->head;

	if (cost->length >= LENGTH_MAX || (rq->queue != &order->queue[RONDO_Q_STREAMS] &&
					   rq->queue != &order->queue[RONDO_Q_DISCRETE]))
		return;
	/* Small reads leave half of the queue to the streams. */
	if (rq->kind == RONDO_DISCRETE && cost->length >= LENGTH_MAX / 2)
		return;
	cost->length++;
	place(order, rq, cost->sweep + (above == cost->sweep % 2));
	repair(order, now_ns);
}

static void cost_removed(struct rondo_order *order, struct rondo_request *rq)
{
	order->state.cost.length -= rondo_is_batched(rq);
}

/* Lets in the oldest request of @id that waits outside. */
static void let_in(struct rondo_order *order, enum rondo_queue_id id, s64 now_ns)
{
	struct rondo_request *rq;

	rondo_for_each(rq, &order->queue[id].by_age) {
		if (!rondo_is_batched(rq)) {
			cost_added(order, rq, now_ns);
			return;
		}
	}
}

static void give_up_on_hopeless(struct rondo_order *order, s64 now_ns)
{
	struct rondo_link *queue = &order->batch[ONE_QUEUE];
	struct rondo_request *rq, *next;

	for (rq = rondo_batch_first(queue); rq; rq = next) {
		next = rondo_batch_after(queue, rq);
		if (!rq->solo &&
		    now_ns + rondo_drive_predict(order->drive, rq, 0) > rq->deadline_ns)
			rondo_give_up(order, rq, now_ns);
	}
}

static u64 distance(const struct rondo_order *order, const struct rondo_request *rq)
{
	u64 head = order->drive->head;

	return rq->sector > head ? rq->sector - head : head - rq->sector;
}

static struct rondo_request *nearest(const struct rondo_order *order, enum rondo_queue_id id)
{
	u64 head = order->drive->head;
	struct rondo_request *above = rondo_queue_find(&order->queue[id], head, false);
	struct rondo_request *below = rondo_queue_find(&order->queue[id], head, true);

	return !above || (below && distance(order, below) < distance(order, above)) ? below : above;
}

/* Whether serving @rq before the queue would make nothing costly late, or nothing at all. */
static bool harmless(const struct rondo_order *order, const struct rondo_request *rq, u32 rank,
		     s64 now_ns)
{
	struct loss loss = predict_loss(order, now_ns + rondo_drive_predict(order->drive, rq, 0));

	return !loss.worst || loss.worst->rank <= rank;
}

/*
 * A request close to the head is a bargain. In overload, bargains are what raises
 * the number served. Lost requests are served as bargains too, if there is time;
 * and in any case before they take so many tags that new ones cannot get in.
 */
static struct rondo_request *bargain(struct rondo_order *order, const struct rondo_request *next,
				     s64 now_ns)
{
	struct rondo_request *rq = nearest(order, RONDO_Q_STREAMS);
	u32 backlog = order->queue[RONDO_Q_LATE].count;

	if (!next)
		return nearest(order, RONDO_Q_LATE);
	if (rq && rq != next && order->state.cost.load > OVERLOAD &&
	    3 * distance(order, rq) < distance(order, next) && harmless(order, rq, 1, now_ns))
		return rq;
	rq = nearest(order, RONDO_Q_LATE);
	if (rq && 2 * distance(order, rq) < distance(order, next) &&
	    harmless(order, rq, backlog > BACKLOG, now_ns))
		return rq;
	return NULL;
}

static struct rondo_request *cost_next(struct rondo_order *order, s64 now_ns)
{
	struct rondo_link *queue = &order->batch[ONE_QUEUE];
	struct rondo_request *rq;

	order->depth = 1;
	if (!order->drive->count) {
		order->state.cost.load = rondo_plan_stream_load(&order->plan, now_ns);
		give_up_on_hopeless(order, now_ns);
		let_in(order, RONDO_Q_STREAMS, now_ns);
		let_in(order, RONDO_Q_DISCRETE, now_ns);
		/* The drive may have been slower than predicted. */
		repair(order, now_ns);
		rq = bargain(order, rondo_batch_first(queue), now_ns);
		if (rq)
			return rondo_because(rq, RONDO_WHY_ON_THE_WAY);
	}
	rq = rondo_batch_first(queue);
	if (rq) {
		if (!rondo_drive_has_room(order->drive, rq, 1))
			return NULL;
		order->state.cost.sweep = rq->sweep;
		return rondo_because(rq, RONDO_WHY_SWEEP);
	}
	if (order->queue[RONDO_Q_LATE].count)
		return NULL;
	return rondo_leftover(order, now_ns);
}

const struct rondo_policy rondo_cost = {
	.added = cost_added,
	.removed = cost_removed,
	.next = cost_next,
};
