// SPDX-License-Identifier: GPL-2.0
/* A request's way through the layers: in, out and done. */
#include "rondo.h"

/* A merged request cannot be interrupted, and a small read may have to wait for two. */
#define MERGE_MAX_SECTORS	RONDO_MIB
/* With too few tags, each merge spares a wait for one. */
#define SCARCE_MERGE_MAX_SECTORS (32 * RONDO_MIB)

/* Without a plan, streams may have this much of the disk as the yardstick knows it. */
#define DEFAULT_BUDGET_PCT	80

static const struct rondo_policy *const policies[RONDO_POLICIES] = {
	[RONDO_ADAPTIVE] = &rondo_adaptive,
	[RONDO_CYCLE] = &rondo_cycle,
	[RONDO_COST] = &rondo_cost,
	[RONDO_PARTITION] = &rondo_partition,
};

static void apply_settings(struct rondo_sched *rondo, s64 now_ns)
{
	const struct rondo_settings *wanted = &rondo->wanted;
	struct rondo_order *order = &rondo->order;

	if (wanted->profile_access_us != rondo->settings.profile_access_us ||
	    wanted->profile_rate_kib != rondo->settings.profile_rate_kib) {
		rondo_predictor_seed(&rondo->drive.predictor, wanted->profile_access_us,
				     wanted->profile_rate_kib);
		rondo_yardstick_seed(&rondo->drive.yardstick, wanted->profile_access_us,
				     wanted->profile_rate_kib);
	}
	rondo->settings = *wanted;
	rondo->reconfigure = false;
	order->plain = false;
	rondo->drive.depth = rondo_clamp(rondo->device_depth, 1, wanted->max_depth);

	order->policy = policies[wanted->policy];
	order->round_ns = wanted->round_us * RONDO_US;
	order->round_end_ns = now_ns + order->round_ns;
	order->plan.round_ns = order->round_ns;
	order->plan.made_ns = RONDO_LONG_AGO;
	rondo->claims.round_ns = order->round_ns;
	rondo->claims.rationed = !order->policy->shares;
	rondo_plan_reset(&order->plan);
	rondo_batch_clear(&order->batch[0]);
	rondo_batch_clear(&order->batch[1]);
	__builtin_memset(&order->state, 0, sizeof(order->state));
	if (order->policy->start)
		order->policy->start(order, now_ns);
}

/* Rounds keep their phase, also while nothing happens. */
static void end_round(struct rondo_sched *rondo, s64 now_ns)
{
	struct rondo_order *order = &rondo->order;
	u64 ended = rondo_div(now_ns - order->round_end_ns, order->round_ns) + 1;

	rondo->rounds += ended;
	order->round_end_ns += ended * order->round_ns;
	if (rondo->reconfigure)
		apply_settings(rondo, now_ns);
	else if (order->policy->round)
		order->policy->round(order, now_ns);
	order->overran = false;
	rondo_report(order, RONDO_EVENT_ROUND, NULL, now_ns);
}

/* Call it before the queues change. */
static inline void keep_time(struct rondo_sched *rondo, s64 now_ns)
{
	/* A millisecond is precise enough, and spares fast devices the work. */
	if (now_ns - rondo->order.accrued_ns >= RONDO_MS)
		rondo_floors_accrue(&rondo->order, now_ns);
	if (now_ns >= rondo->order.round_end_ns)
		end_round(rondo, now_ns);
}

void rondo_init(struct rondo_sched *rondo, u64 capacity, u32 depth, u32 tags, s64 now_ns)
{
	struct rondo_order *order = &rondo->order;
	unsigned int i;

	__builtin_memset(rondo, 0, sizeof(*rondo));
	rondo_claims_init(&rondo->claims);
	rondo_drive_init(&rondo->drive, capacity);
	for (i = 0; i < RONDO_QUEUES; i++)
		rondo_list_init(&order->queue[i].by_age);
	rondo_list_init(&order->batch[0]);
	rondo_list_init(&order->batch[1]);
	order->settings = &rondo->settings;
	order->drive = &rondo->drive;
	order->floors = &rondo->floors;
	order->wake_ns = RONDO_NEVER;
	order->depth = 1;
	order->plan = (struct rondo_plan) { &order->queue[RONDO_Q_STREAMS], &rondo->drive };
	order->turn = (struct rondo_turn) { order->queue, &rondo->claims.accounts, &rondo->drive,
					    .urgency = RONDO_NOT_URGENT };
	rondo_settings_init(&rondo->wanted);
	apply_settings(rondo, now_ns);
	rondo_set_device(rondo, capacity, depth, tags);
}

void rondo_set_device(struct rondo_sched *rondo, u64 capacity, u32 depth, u32 tags)
{
	rondo_predictor_resize(&rondo->drive.predictor, capacity);
	rondo->device_depth = depth;
	rondo->drive.depth = rondo_clamp(depth, 1, rondo->settings.max_depth);
	rondo->order.tags = tags;
}

bool rondo_configure(struct rondo_sched *rondo, const struct rondo_setting *setting, u32 value,
		     s64 now_ns)
{
	bool idle = !rondo->queued && !rondo->drive.count;

	if (!rondo_setting_set(&rondo->wanted, setting, value))
		return false;
	rondo->reconfigure = !idle;
	if (idle) {
		/* Counts the rounds that ended meanwhile. */
		keep_time(rondo, now_ns);
		apply_settings(rondo, now_ns);
	}
	return true;
}

static void predict_transfer(struct rondo_sched *rondo, struct rondo_request *rq)
{
	rq->move = rondo_move_over(&rondo->drive.predictor, rq);
	rq->transfer_ns = rondo_transfer_ns(&rondo->drive.predictor, &rq->move);
}

static inline void join_line(struct rondo_sched *rondo, struct rondo_request *rq, s64 now_ns)
{
	struct rondo_order *order = &rondo->order;

	rondo_queue_add(&order->queue[rq->flags & RONDO_AT_HEAD ? RONDO_Q_AT_HEAD : rq->line], rq);
	rondo->counters[rq->line].queued++;
	if (rq->line == RONDO_Q_STREAMS || rq->line == RONDO_Q_DISCRETE)
		rondo_plan_arrival(&order->plan, rq, now_ns);
	if (rq->line == RONDO_Q_RECOGNISED && rq->flow->burst_sectors == rq->sectors)
		rondo_report(order, RONDO_EVENT_STREAM, rq, now_ns);
	if (order->policy->added)
		order->policy->added(order, rq, now_ns);
}

/* A small read that came while a scan of its own process thought was taken for the scan's. */
static void acquit(struct rondo_sched *rondo, struct rondo_request *rq, s64 now_ns)
{
	if (rq->line != RONDO_Q_SCATTERED || rq->flags & RONDO_IDLE)
		return;
	rondo_claim_acquit(&rondo->claims, rq);
	rondo->order.held[RONDO_Q_SCATTERED]--;
	rondo->order.held[RONDO_Q_DISCRETE]++;
	if (rq->in_drive)
		rondo_drive_recount(&rondo->drive, RONDO_Q_SCATTERED, rq);
	if (rq->queue) {
		rondo_dequeue(&rondo->order, rq);
		rondo->counters[RONDO_Q_SCATTERED].queued--;
		join_line(rondo, rq, now_ns);
	}
}

void rondo_insert(struct rondo_sched *rondo, struct rondo_request *rq, s64 now_ns)
{
	struct rondo_order *order = &rondo->order;

	keep_time(rondo, now_ns);
	rq->queued_ns = now_ns;
	predict_transfer(rondo, rq);
	rondo->claims.crowded = order->plan.crowded;
	rondo->claims.discrete = order->held[RONDO_Q_DISCRETE];
	rondo->claims.swamped = order->held[RONDO_Q_STREAMS] > RONDO_BATCH_MAX;
	rondo_claim(&rondo->claims, rq);
	if (rq->rival)
		acquit(rondo, rq->rival, now_ns);

	rondo_list_init(&rq->in_batch);
	rondo->queued++;
	rondo->tags_held[rq->claimant]++;
	order->held[rq->line]++;
	join_line(rondo, rq, now_ns);
}

struct rondo_request *rondo_dispatch(struct rondo_sched *rondo, s64 now_ns)
{
	struct rondo_order *order = &rondo->order;
	struct rondo_request *rq;
	s64 idled_ns = 0;

	order->wake_ns = RONDO_NEVER;
	if (!rondo->queued)
		return NULL;
	keep_time(rondo, now_ns);
	rq = rondo_pick(order, now_ns);
	if (!rq)
		return NULL;

	rondo_dequeue(order, rq);
	rondo_account_send(&rondo->claims.accounts, rq);
	rondo->queued--;
	rondo->counters[rq->line].queued--;
	if (rq->reason == RONDO_WHY_HOPELESS) {
		rq->dispatched_ns = now_ns;
		rondo->failed++;
		return rq;
	}
	/* Whoever the drive was kept for pays for that too. */
	if (!rondo->drive.count && now_ns < order->turn.awaited_until_ns)
		idled_ns = now_ns - rondo->drive.began_ns;
	rondo_drive_enter(&rondo->drive, rq, now_ns);
	/* Time that nobody else wants is not held against a share. */
	if (rq->kind == RONDO_BULK && rondo_sharers(&rondo->claims.accounts) > 1)
		rondo_account_charge(&rondo->claims.accounts, rq, rq->media_ns + idled_ns);
	rondo_sent(order, rq, rq->media_ns + idled_ns);
	return rq;
}

void rondo_requeue(struct rondo_sched *rondo, struct rondo_request *rq, s64 now_ns)
{
	if (rq->in_drive)
		rondo_drive_leave(&rondo->drive, rq, false, now_ns);
}

bool rondo_complete(struct rondo_sched *rondo, struct rondo_request *rq, s64 now_ns)
{
	struct rondo_counters *counters = &rondo->counters[rq->line];
	struct rondo_order *order = &rondo->order;
	bool late = rondo_was_late(rq, now_ns);

	if (rq->in_drive)
		rondo_drive_leave(&rondo->drive, rq, true, now_ns);
	counters->requests++;
	counters->bytes += (u64)rq->sectors << RONDO_SECTOR_SHIFT;
	counters->latency_ns += now_ns - rq->asked_ns;
	counters->late += late;
	rondo->cost_lost += late * rq->cost;
	rondo->large += rq->kind == RONDO_DISCRETE && rondo_is_large(order, rq);
	rondo->excess += rq->excess;
	rondo->tags_held[rq->claimant]--;
	order->held[rq->line]--;
	if (late && rq->rank && !order->policy->timetable)
		rondo_overrun(order);
	rondo_claim_end(&rondo->claims, rq, now_ns);
	rondo_turn_done(&order->turn, rq, now_ns);
	return late;
}

static bool may_merge(const struct rondo_request *rq, const struct rondo_request *part, u32 most)
{
	return !((rq->flags ^ part->flags) & ~(RONDO_AHEAD | RONDO_FULL_SIZE)) &&
	       rq->level == part->level && rq->reservation == part->reservation &&
	       (u64)rq->sectors + part->sectors <= most;
}

static struct rondo_request *neighbour(const struct rondo_queue *queue,
				       const struct rondo_request *part, u32 most)
{
	struct rondo_request *rq = rondo_queue_find(queue, part->sector, true);

	if (rq && rondo_end(rq) == part->sector && may_merge(rq, part, most))
		return rq;
	rq = rondo_queue_find(queue, rondo_end(part), false);
	return rq && rq->sector == rondo_end(part) && may_merge(rq, part, most) ? rq : NULL;
}

struct rondo_request *rondo_merge_candidate(const struct rondo_sched *rondo,
					    const struct rondo_request *part)
{
	enum rondo_claimant claimant = rondo_claimant_of(&rondo->claims, part);
	const struct rondo_queue *queue = rondo->order.queue;
	bool scarce = rondo_too_few_tags(rondo->order.tags);
	u32 most = scarce ? SCARCE_MERGE_MAX_SECTORS : MERGE_MAX_SECTORS;
	struct rondo_request *rq = NULL;
	unsigned int id;

	if (part->sectors >= most)
		return NULL;
	if (claimant > RONDO_TAG_RECORDER || scarce) {
		for (id = scarce ? 0 : RONDO_Q_RECOGNISED; !rq && id < RONDO_LINES; id++)
			rq = queue[id].count ? neighbour(&queue[id], part, most) : NULL;
		return rq;
	}
	/* A stream's later ask has a deadline of its own, and tells us its pace. */
	rq = neighbour(&queue[RONDO_Q_STREAMS], part, most);
	if (rq && part->asked_ns - rq->asked_ns > RONDO_ASK_NS && !rondo->claims.swamped)
		return NULL;
	return rq;
}

void rondo_merged(struct rondo_sched *rondo, struct rondo_request *rq,
		  const struct rondo_request *part)
{
	s64 before_ns = rq->transfer_ns;

	if (part->sector < rq->sector) {
		rq->sector = part->sector;
		rondo_tree_remove(&rq->queue->by_sector, &rq->by_sector);
		rondo_tree_add(&rq->queue->by_sector, &rq->by_sector, rq->sector);
	}
	rq->sectors += part->sectors;
	predict_transfer(rondo, rq);
	if (rq->line == RONDO_Q_STREAMS)
		rondo_plan_transfer(&rondo->order.plan, rq, rq->transfer_ns - before_ns,
				    part->asked_ns);
	rondo_claim_grown(&rondo->claims, rq, part);
}

u32 rondo_admit_access_us(const struct rondo_sched *rondo)
{
	return rondo->wanted.admit_access_us ?:
	       rondo_sweep_access_us(&rondo->drive.yardstick,
				     rondo_min(rondo->device_depth, rondo->wanted.max_depth));
}

u32 rondo_admit_rate_kib(const struct rondo_sched *rondo)
{
	return rondo->wanted.admit_rate_kib ?: rondo_sweep_rate_kib(&rondo->drive.yardstick);
}

s64 rondo_reserved_ns(const struct rondo_sched *rondo, u32 streams, u64 total_rate)
{
	/* All reservations together are under 2^36 KiB a second, and a round is under 2^24 us. */
	u64 transfer_us = rondo_div((total_rate + 1023) / 1024 * rondo->wanted.round_us,
				    rondo_admit_rate_kib(rondo));

	return ((s64)streams * rondo_admit_access_us(rondo) + rondo_min(transfer_us, 1LL << 50)) *
	       RONDO_US;
}

s64 rondo_reservable_ns(const struct rondo_sched *rondo)
{
	const struct rondo_settings *settings = &rondo->wanted;

	if (settings->admit_budget_us)
		return rondo_min(settings->admit_budget_us, settings->round_us) * RONDO_US;
	return settings->round_us * (RONDO_US * DEFAULT_BUDGET_PCT / 100);
}
