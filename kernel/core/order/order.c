// SPDX-License-Identifier: GPL-2.0
#include "order.h"

void rondo_dequeue(struct rondo_order *order, struct rondo_request *rq)
{
	if (order->policy->removed)
		order->policy->removed(order, rq);
	rondo_list_remove(&rq->in_batch);
	rondo_queue_remove(rq);
}

void rondo_give_up(struct rondo_order *order, struct rondo_request *rq, s64 now_ns)
{
	rondo_dequeue(order, rq);
	rondo_queue_add(&order->queue[rq->flags & RONDO_EXPENDABLE ? RONDO_Q_HOPELESS :
								     RONDO_Q_LATE], rq);
	rondo_report(order, RONDO_EVENT_GIVE_UP, rq, now_ns);
}

static bool bulk_waits(const struct rondo_order *order)
{
	return order->queue[RONDO_Q_RUNS].count || order->queue[RONDO_Q_WRITEBACK].count ||
	       (order->floors->booked && order->queue[RONDO_Q_SCATTERED].count);
}

s64 rondo_floors_owed_ns(const struct rondo_order *order)
{
	const s64 *credit_ns = order->floors->credit_ns;

	return rondo_max(credit_ns[RONDO_FLOOR_SMALL], 0) +
	       (bulk_waits(order) ? rondo_max(credit_ns[RONDO_FLOOR_BULK], 0) : 0);
}

void rondo_replan(struct rondo_order *order, s64 now_ns)
{
	struct rondo_queue *queue = &order->queue[RONDO_Q_STREAMS];
	u32 floor_pct = bulk_waits(order) ? order->settings->bulk_floor_pct : 0;
	struct rondo_link *link, *next;

	if (queue->count ? !rondo_plan_is_stale(&order->plan, now_ns) :
			   order->plan.release_ns == RONDO_NEVER)
		return;
	for (link = queue->by_age.next; link != &queue->by_age; link = next) {
		struct rondo_request *rq = rondo_entry(link, struct rondo_request, by_age);

		next = link->next;
		/* Giving up on a solo request would lose all those that it is to prompt. */
		if (now_ns + rq->transfer_ns > rq->deadline_ns && !rq->solo)
			rondo_give_up(order, rq, now_ns);
	}
	if (!queue->count) {
		rondo_plan_reset(&order->plan);
		return;
	}
	rondo_plan_make(&order->plan, rondo_floors_owed_ns(order), floor_pct * RONDO_ONE / 100,
			now_ns);
	rondo_report(order, RONDO_EVENT_PLAN, NULL, now_ns);
}

struct rondo_request *rondo_rescue(struct rondo_order *order, s64 now_ns)
{
	struct rondo_plan *plan = &order->plan;
	struct rondo_request *rq;
	s64 start_ns;

	if (!order->settings->rescue)
		return NULL;
	rondo_replan(order, now_ns);
	if (!plan->queue->count)
		return NULL;
	/* Leave time for one more request of the policy's choosing. */
	start_ns = rondo_min(plan->relaxed_ns, plan->latest_ns) - 3 * rondo_visit_ns(order->drive);
	if (rondo_drive_free_ns(order->drive, now_ns) < start_ns &&
	    !rondo_streams_hold_tags(order, 6)) {
		rondo_wake_at(order, start_ns);
		return NULL;
	}
	order->depth = rondo_tier_depth[plan->tier];
	rq = rondo_plan_next(plan);
	if (!plan->gate.detour && rondo_drive_has_room(order->drive, rq, order->depth))
		plan->cursor = rondo_end(rq);
	return rondo_because(rq, RONDO_WHY_RESCUE);
}

/* Whatever keeps the drive for an answer has to say when it gives up. */
static bool await_answer(struct rondo_order *order, bool expected, s64 now_ns)
{
	if (expected && now_ns < order->turn.awaited_until_ns)
		rondo_wake_at(order, order->turn.awaited_until_ns);
	return expected;
}

/*
 * The rest of a stream's ask is the cheapest request there is. A stream that is
 * behind also gets to catch up, even if small reads wait: sent to the back after
 * every request, it would never reach its rate.
 */
struct rondo_request *rondo_run_continue(struct rondo_order *order, bool *hold, s64 now_ns)
{
	const struct rondo_account *account = order->run.account;
	struct rondo_request *rq;

	if (order->run.sectors >= order->run.most_sectors)
		return NULL;
	rq = rondo_account_first(account);
	if (rq)
		return rq->rank && rq->rank >= order->plan.gate.rank &&
		       !rondo_is_shed(order, rq, now_ns) &&
		       rq->sector == order->drive->head ? rondo_because(rq, RONDO_WHY_RUN) : NULL;
	if (order->run.solo || !order->plan.tier)
		*hold = await_answer(order, rondo_turn_expects(&order->turn, account, now_ns),
				     now_ns);
	return NULL;
}

struct rondo_request *rondo_offer(struct rondo_order *order, enum rondo_urgency most, s64 now_ns)
{
	struct rondo_offer *offer = &order->turn.offer;

	rondo_turn_offer(&order->turn, most, now_ns);
	if (order->floors->paying[RONDO_FLOOR_BELOW_FILLING] && offer->urgency != RONDO_STEADY)
		rondo_turn_offer(&order->turn, RONDO_NOT_URGENT, now_ns);
	await_answer(order, offer->hold, now_ns);
	return rondo_because(offer->rq, offer->urgency == RONDO_NOT_URGENT ? RONDO_WHY_SLACK :
									     RONDO_WHY_NEEDED);
}

struct rondo_request *rondo_leftover(struct rondo_order *order, s64 now_ns)
{
	struct rondo_request *rq = rondo_offer(order, RONDO_STEADY, now_ns);

	return rq && rondo_drive_has_room(order->drive, rq, 1) ?
	       rondo_because(rq, RONDO_WHY_LEFTOVER) : NULL;
}
