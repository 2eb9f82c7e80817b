// SPDX-License-Identifier: GPL-2.0
/* What goes before any policy's choice, and what goes when it chooses nothing. */
#include "order.h"
#include "../owed/reservation.h"

/* A request is overdue after two rounds, and never sooner than this. */
#define OVERDUE_NS	(2 * RONDO_SECOND)
#define OVERDUE_PCT	5
/* No policy leaves the drive idle for longer than this while one is. */
#define IDLE_MAX_NS	(100 * RONDO_MS)

/* From this load on, reservations need the floors to take no more than a plan leaves them. */
#define BOOKED_PCT	50

/* Bounds what stragglers take: a few seeks, or one batch of writes to the cache, in this time. */
#define STRAGGLERS	3
#define STRAGGLING_WRITES 16
#define STRAGGLE_NS	(375 * RONDO_MS)

#define CATCH_UP_ROUNDS	4
#define WRITES_MAX_NS	(200 * RONDO_MS)
#define SHARES_MAX	8

struct rondo_request *rondo_oldest(const struct rondo_order *order)
{
	struct rondo_request *oldest = NULL;
	unsigned int i;

	for (i = 0; i < RONDO_QUEUES; i++) {
		struct rondo_request *rq = rondo_queue_oldest(&order->queue[i]);

		if (rq && (!oldest || rq->queued_ns < oldest->queued_ns))
			oldest = rq;
	}
	return oldest;
}

static s64 overdue_ns(const struct rondo_order *order)
{
	const struct rondo_request *rq = rondo_oldest(order);

	return rq ? rq->queued_ns + rondo_max(OVERDUE_NS, 2 * order->round_ns) : RONDO_NEVER;
}

void rondo_floors_accrue(struct rondo_order *order, s64 now_ns)
{
	s64 percent_ns = rondo_div(rondo_min(now_ns - order->accrued_ns, 10 * RONDO_SECOND), 100);
	struct rondo_floors *floors = order->floors;
	u32 held[RONDO_FLOORS] = { }, line;

	order->accrued_ns = now_ns;
	floors->booked = order->plan.reserved && rondo_is_loaded(order, BOOKED_PCT);
	for (line = RONDO_Q_DISCRETE; line < RONDO_LINES; line++)
		held[rondo_floor_of(floors, line)] += order->held[line];
	if (held[RONDO_FLOOR_SMALL])
		rondo_floor_add(floors, RONDO_FLOOR_SMALL,
				percent_ns * order->settings->discrete_floor_pct);
	if (held[RONDO_FLOOR_BULK])
		rondo_floor_add(floors, RONDO_FLOOR_BULK,
				percent_ns * order->settings->bulk_floor_pct);
	if (now_ns > overdue_ns(order))
		rondo_floor_add(floors, RONDO_FLOOR_OVERDUE, percent_ns * OVERDUE_PCT);
}

static struct rondo_request *first_of(const struct rondo_order *order, enum rondo_queue_id id,
				      enum rondo_reason reason)
{
	return rondo_because(rondo_queue_oldest(&order->queue[id]), reason);
}

/*
 * Whether a buffer in need is being served. If its short turn were cut, it would lose a
 * lap. But a turn is not short once the overdue have saved up all that they can.
 */
static bool amid_need(struct rondo_order *order, s64 now_ns)
{
	const struct rondo_turn *turn = &order->turn;

	if (turn->urgency == RONDO_NOT_URGENT || !turn->account->in_drive ||
	    rondo_floor_is_full(order->floors, RONDO_FLOOR_OVERDUE))
		return false;
	rondo_offer(order, RONDO_STEADY, now_ns);
	return !turn->offer.begins;
}

/* To cut a promised run costs a seek that no plan has booked. But it may not be short either. */
static bool floors_spare_run(const struct rondo_order *order)
{
	return order->floors->booked && order->run.account &&
	       !rondo_floor_is_full(order->floors, RONDO_FLOOR_OVERDUE);
}

/*
 * Others can use up a common floor, and among many runs one client's share is nothing. So a
 * few requests that were taken for greedy would wait until they are overdue. So would a little
 * metadata, which is locked until it is written.
 */
static struct rondo_request *straggler(const struct rondo_order *order, s64 now_ns)
{
	struct rondo_request *rq = rondo_queue_oldest(&order->queue[RONDO_Q_WRITEBACK]);

	if (!rq || !(rq->flags & RONDO_META) || rq->queue->count > STRAGGLING_WRITES) {
		rq = rondo_queue_oldest(&order->queue[RONDO_Q_SCATTERED]);
		if (!rq || rq->flags & RONDO_IDLE || rq->queue->count > STRAGGLERS)
			return NULL;
	}
	return now_ns - rq->queued_ns > STRAGGLE_NS && !order->held[RONDO_Q_STREAMS] ?
	       rondo_because(rq, RONDO_WHY_FLOOR) : NULL;
}

/* What a floor that is being paid would send. If NULL, @hold says whether to keep the drive. */
static struct rondo_request *claim_floor(struct rondo_order *order, bool *hold, s64 now_ns)
{
	const bool *paying = order->floors->paying, booked = order->floors->booked;
	const struct rondo_account *account;
	struct rondo_request *rq = NULL;

	if (paying[RONDO_FLOOR_OVERDUE] && now_ns > overdue_ns(order) && !amid_need(order, now_ns))
		return rondo_because(rondo_oldest(order), RONDO_WHY_OVERDUE);
	if (paying[RONDO_FLOOR_SMALL])
		rq = first_of(order, RONDO_Q_DISCRETE, RONDO_WHY_FLOOR) ?:
		     (booked ? NULL : first_of(order, RONDO_Q_SCATTERED, RONDO_WHY_FLOOR));
	/* A sweep that fills the disk takes it along within a round, at half the price. */
	if (rq && order->policy->shares && rondo_is_loaded(order, RONDO_FULL_PCT) &&
	    now_ns - rq->queued_ns < order->round_ns)
		rq = NULL;
	rq = rq ?: straggler(order, now_ns);
	if (rq || !paying[RONDO_FLOOR_BULK])
		return rq;
	/* Go on with the turn, unless it is of scattered requests that have the other floor. */
	rq = rondo_offer(order, RONDO_NOT_URGENT, now_ns);
	account = rq ? rq->account : order->turn.account;
	if (account && (booked || !account->scattered)) {
		*hold = order->turn.offer.hold;
		return rondo_because(rq, RONDO_WHY_FLOOR);
	}
	account = rondo_poorest(order->turn.accounts, false);
	return account ? rondo_because(rondo_account_first(account), RONDO_WHY_FLOOR) : NULL;
}

/* A timetable has no room for the backlog of an outage: just sweep. */
static struct rondo_request *catch_up(const struct rondo_order *order, s64 now_ns)
{
	const struct rondo_queue *queue = order->queue;
	u64 head = order->drive->head;
	struct rondo_request *rq;

	if (!order->policy->timetable || !order->drive->outages ||
	    now_ns - order->drive->outage_ns > CATCH_UP_ROUNDS * order->round_ns)
		return NULL;
	rq = rondo_queue_ahead(&queue[RONDO_Q_STREAMS], head);
	rq = rondo_nearer(rq, rondo_queue_ahead(&queue[RONDO_Q_LATE], head), head);
	rq = rondo_nearer(rq, rondo_queue_ahead(&queue[RONDO_Q_DISCRETE], head), head);
	return rondo_because(rq, RONDO_WHY_FALLBACK);
}

struct rondo_request *rondo_pick(struct rondo_order *order, s64 now_ns)
{
	struct rondo_request *rq = first_of(order, RONDO_Q_HOPELESS, RONDO_WHY_HOPELESS) ?:
				   first_of(order, RONDO_Q_AT_HEAD, RONDO_WHY_AT_HEAD);
	const struct rondo_drive *drive = order->drive;
	bool hold = false;
	s64 due_ns;

	order->turn.offer = (struct rondo_offer) { };
	if (rq || order->plain || (rondo_too_few_tags(order->tags) && drive->count < drive->depth))
		return rq ?: rondo_because(rondo_oldest(order), RONDO_WHY_FALLBACK);
	if (drive->count >= drive->depth || rondo_drive_must_drain(drive, now_ns))
		return NULL;

	rq = claim_floor(order, &hold, now_ns);
	if (rq ? floors_spare_run(order) : !hold && order->run.solo)
		rq = rondo_run_continue(order, &hold, now_ns) ?: rq;
	if (rq)
		return rondo_drive_has_room(drive, rq, order->depth) ? rq : NULL;
	if (!hold)
		rq = catch_up(order, now_ns) ?: order->policy->next(order, now_ns) ?:
		     first_of(order, RONDO_Q_HOPELESS, RONDO_WHY_HOPELESS);
	if (order->wake_ns <= now_ns)
		order->wake_ns = RONDO_NEVER;
	if (rq || drive->count)
		return rq;

	/* Nothing would call us again. */
	if (order->wake_ns == RONDO_NEVER)
		return rondo_because(rondo_oldest(order), RONDO_WHY_FALLBACK);
	due_ns = overdue_ns(order);
	if (now_ns >= due_ns && order->wake_ns - now_ns > IDLE_MAX_NS)
		return rondo_because(rondo_oldest(order), RONDO_WHY_OVERDUE);
	rondo_wake_at(order, now_ns < due_ns ? due_ns : RONDO_NEVER);
	rondo_wake_at(order, now_ns + order->round_ns);
	return NULL;
}

/* A stream that is behind may read what it has missed in one go. */
static void note_run(struct rondo_order *order, const struct rondo_request *rq)
{
	const struct rondo_flow *flow = rq->rank ? rq->flow : NULL;
	u64 asks = 0;

	order->run.solo = rq->solo;
	if (rq->account != order->run.account)
		order->run.sectors = 0;
	order->run.sectors += rq->sectors;
	order->run.account = flow ? rq->account : NULL;
	if (!flow)
		return;
	if (flow->pace_ns)
		asks = 2 + rondo_div(2 * rq->account->stretch_ns, flow->pace_ns);
	order->run.most_sectors = rondo_max(2 * RONDO_MIB, asks * flow->ask_sectors);
}

/*
 * What the others are owed for a discrete request. Writers that wait for a flush may be
 * greedy unseen, so each counts as one share. But they never run up what stops reads.
 */
static s64 owed_for_ns(const struct rondo_order *order, const struct rondo_request *rq)
{
	u32 sharers = rondo_sharers(order->turn.accounts);

	if (!rq->move.write)
		return rq->media_ns;
	if (order->floors->credit_ns[RONDO_FLOOR_BELOW_DISCRETE] > WRITES_MAX_NS)
		return 0;
	return rondo_div(rq->media_ns * rondo_clamp(sharers, 1, SHARES_MAX),
			 rondo_clamp(order->held[RONDO_Q_DISCRETE], 1, SHARES_MAX));
}

void rondo_sent(struct rondo_order *order, const struct rondo_request *rq, s64 time_ns)
{
	struct rondo_floors *floors = order->floors;

	if (rq->rank || order->run.account)
		note_run(order, rq);
	rondo_turn_sent(&order->turn, rq, time_ns);
	rondo_floors_charge(floors, rq);
	if (rq->kind == RONDO_DISCRETE && rondo_others_wait(order))
		rondo_floor_add(floors, RONDO_FLOOR_BELOW_DISCRETE, owed_for_ns(order, rq));
	/* A need is met at the expense of its reservation, or else of the shares. */
	if (rq->reason == RONDO_WHY_NEEDED && rq->line == RONDO_Q_RUNS && rq->excess &&
	    rq->urgency == RONDO_STEADY)
		rondo_reservation_pay(rq, rq->sectors, rq->dispatched_ns);
	else if (rq->reason == RONDO_WHY_NEEDED && rq->kind == RONDO_BULK)
		rondo_floor_add(floors, RONDO_FLOOR_BELOW_FILLING,
				rondo_displaced_ns(order->turn.accounts, rq));
	else if (rq->kind == RONDO_BULK && floors->credit_ns[RONDO_FLOOR_BELOW_FILLING] > 0)
		rondo_floor_add(floors, RONDO_FLOOR_BELOW_FILLING, -time_ns);
	if (order->policy->sent)
		order->policy->sent(order, rq);
}
