// SPDX-License-Identifier: GPL-2.0
/* A request's way through the core: in, out and done. */
#include "policy.h"

#define CATCH_UP_ROUNDS	4

static const struct rondo_policy *const policies[RONDO_POLICIES] = {
	[RONDO_ADAPTIVE] = &rondo_adaptive,
	[RONDO_CYCLE] = &rondo_cycle,
	[RONDO_COST] = &rondo_cost,
	[RONDO_PARTITION] = &rondo_partition,
};

static void limit_depth(struct rondo_sched *rondo)
{
	rondo->drive.depth = rondo_clamp(rondo->device_depth, 1, rondo->settings.max_depth);
}

static void apply_settings(struct rondo_sched *rondo, s64 now_ns)
{
	const struct rondo_settings *wanted = &rondo->wanted;

	if (wanted->profile_access_us != rondo->settings.profile_access_us ||
	    wanted->profile_rate_kib != rondo->settings.profile_rate_kib)
		rondo_predictor_seed(&rondo->drive.predictor, wanted->profile_access_us,
				     wanted->profile_rate_kib);
	rondo->settings = *wanted;
	rondo->reconfigure = false;
	rondo->plain = false;
	rondo->round_ns = wanted->round_us * RONDO_US;
	rondo->round_end_ns = now_ns + rondo->round_ns;
	limit_depth(rondo);

	rondo_batch_clear(&rondo->batch[0]);
	rondo_batch_clear(&rondo->batch[1]);
	__builtin_memset(&rondo->state, 0, sizeof(rondo->state));
	rondo_plan_reset(&rondo->plan);
	rondo->plan.made_ns = RONDO_LONG_AGO;
	rondo->policy = policies[wanted->policy];
	if (rondo->policy->start)
		rondo->policy->start(rondo, now_ns);
}

/* Rounds keep their phase, also across a time in which nothing happens. */
static void keep_time(struct rondo_sched *rondo, s64 now_ns)
{
	u64 ended;

	rondo_floors_accrue(rondo, now_ns);
	if (now_ns < rondo->round_end_ns)
		return;
	ended = rondo_div(now_ns - rondo->round_end_ns, rondo->round_ns) + 1;
	rondo->rounds += ended;
	rondo->round_end_ns += ended * rondo->round_ns;
	if (rondo->reconfigure)
		apply_settings(rondo, now_ns);
	else if (rondo->policy->round)
		rondo->policy->round(rondo, now_ns);
	rondo->overran = false;
	rondo_report(rondo, RONDO_EVENT_ROUND, NULL, now_ns);
}

void rondo_init(struct rondo_sched *rondo, u64 capacity, u32 depth, u32 tags, s64 now_ns)
{
	unsigned int i;

	__builtin_memset(rondo, 0, sizeof(*rondo));
	for (i = 0; i < RONDO_QUEUES; i++)
		rondo_queue_init(&rondo->queue[i]);
	for (i = 0; i < RONDO_CLASSES; i++)
		rondo->seen_ns[i] = RONDO_LONG_AGO;
	/* Nothing is known yet, so begin as if latency mattered. */
	rondo->seen_ns[RONDO_DISCRETE] = now_ns;
	rondo->reserved_ns = RONDO_LONG_AGO;
	rondo->wake_ns = RONDO_NEVER;
	rondo->depth = 1;
	rondo_list_init(&rondo->batch[0]);
	rondo_list_init(&rondo->batch[1]);
	rondo_drive_init(&rondo->drive, capacity);
	rondo_flows_init(&rondo->streams);
	rondo_flows_init(&rondo->others);
	rondo_settings_init(&rondo->wanted);
	apply_settings(rondo, now_ns);
	rondo_set_device(rondo, capacity, depth, tags);
}

void rondo_set_device(struct rondo_sched *rondo, u64 capacity, u32 depth, u32 tags)
{
	rondo_predictor_resize(&rondo->drive.predictor, capacity);
	rondo->device_depth = depth;
	rondo->tags = tags;
	limit_depth(rondo);
}

bool rondo_configure(struct rondo_sched *rondo, const struct rondo_setting *setting, u32 value,
		     s64 now_ns)
{
	if (!rondo_setting_set(&rondo->wanted, setting, value))
		return false;
	rondo->reconfigure = true;
	if (!rondo->queued && !rondo->drive.count) {
		/* Counts the rounds that ended while it was idle. */
		keep_time(rondo, now_ns);
		apply_settings(rondo, now_ns);
	}
	return true;
}

void rondo_fall_back(struct rondo_sched *rondo)
{
	rondo->plain = true;
}

void rondo_insert(struct rondo_sched *rondo, struct rondo_request *rq, s64 now_ns)
{
	keep_time(rondo, now_ns);
	rq->queued_ns = now_ns;
	rondo_list_init(&rq->in_batch);
	rondo_queue_add(&rondo->queue[rondo_classify(rondo, rq)], rq);
	rondo->queued++;
	rondo->counters[rq->kind].queued++;
	rondo->seen_ns[rq->kind] = now_ns;
	rondo_plan_arrival(rondo, rq, now_ns);
	if (rondo->policy->added)
		rondo->policy->added(rondo, rq, now_ns);
}

static void dequeue(struct rondo_sched *rondo, struct rondo_request *rq)
{
	if (rondo->policy->removed)
		rondo->policy->removed(rondo, rq);
	rondo_list_remove(&rq->in_batch);
	rondo_queue_remove(rq);
}

void rondo_give_up(struct rondo_sched *rondo, struct rondo_request *rq, s64 now_ns)
{
	dequeue(rondo, rq);
	rondo_queue_add(&rondo->queue[rq->flags & RONDO_EXPENDABLE ? RONDO_Q_HOPELESS :
								     RONDO_Q_LATE], rq);
	rondo_report(rondo, RONDO_EVENT_GIVE_UP, rq, now_ns);
}

struct rondo_request *rondo_oldest(const struct rondo_sched *rondo)
{
	struct rondo_request *oldest = NULL;
	unsigned int i;

	for (i = 0; i < RONDO_QUEUES; i++) {
		struct rondo_request *rq = rondo_queue_oldest(&rondo->queue[i]);

		if (rq && (!oldest || rq->queued_ns < oldest->queued_ns))
			oldest = rq;
	}
	return oldest;
}

static struct rondo_request *first_of(struct rondo_sched *rondo, enum rondo_queue_id id,
				      enum rondo_reason reason)
{
	return rondo_because(rondo_queue_oldest(&rondo->queue[id]), reason);
}

/* A policy that keeps a timetable has no room in it for the backlog of an outage: just sweep. */
static struct rondo_request *catch_up(struct rondo_sched *rondo, s64 now_ns)
{
	const struct rondo_drive *drive = &rondo->drive;
	struct rondo_request *next = NULL;
	unsigned int id;

	if (!rondo->policy->round || !drive->outages ||
	    now_ns - drive->outage_ns > CATCH_UP_ROUNDS * rondo->round_ns)
		return NULL;
	for (id = RONDO_Q_STREAMS; id <= RONDO_Q_DISCRETE; id++) {
		struct rondo_request *rq = rondo_queue_ahead(&rondo->queue[id], drive->head);

		/* Sectors behind the head wrap round to the largest distances. */
		if (rq && (!next || rq->sector - drive->head < next->sector - drive->head))
			next = rq;
	}
	return rondo_because(next, RONDO_WHY_FALLBACK);
}

static struct rondo_request *pick(struct rondo_sched *rondo, s64 now_ns)
{
	struct rondo_drive *drive = &rondo->drive;
	struct rondo_request *rq = first_of(rondo, RONDO_Q_HOPELESS, RONDO_WHY_HOPELESS);
	bool wait = false;

	if (!rq)
		rq = first_of(rondo, RONDO_Q_AT_HEAD, RONDO_WHY_AT_HEAD);
	if (rq)
		return rq;
	if (rondo->plain)
		return rondo_because(rondo_oldest(rondo), RONDO_WHY_FALLBACK);
	if (drive->count >= drive->depth || rondo_drive_must_drain(drive, now_ns))
		return NULL;
	if (rondo->run.solo && !rondo_floors_starved(&rondo->floors))
		rq = rondo_run_continue(rondo, &wait, now_ns);
	if (!rq && !wait)
		rq = rondo_floors_claim(rondo, &wait, now_ns);
	if (wait)
		return NULL;
	if (rq)
		return rondo_drive_has_room(drive, rq, rondo->depth) ? rq : NULL;

	rq = catch_up(rondo, now_ns);
	if (!rq)
		rq = rondo->policy->next(rondo, now_ns);
	if (!rq)
		rq = first_of(rondo, RONDO_Q_HOPELESS, RONDO_WHY_HOPELESS);
	if (rondo->wake_ns <= now_ns)
		rondo->wake_ns = RONDO_NEVER;
	if (rq || drive->count)
		return rq;
	if (rondo->wake_ns != RONDO_NEVER)
		return rondo_floors_idle(rondo, now_ns);
	/* Nothing would call us again. */
	return rondo_because(rondo_oldest(rondo), RONDO_WHY_FALLBACK);
}

struct rondo_request *rondo_dispatch(struct rondo_sched *rondo, s64 now_ns)
{
	struct rondo_request *rq;

	rondo->wake_ns = RONDO_NEVER;
	if (!rondo->queued)
		return NULL;
	keep_time(rondo, now_ns);
	rq = pick(rondo, now_ns);
	if (!rq)
		return NULL;

	dequeue(rondo, rq);
	rondo->queued--;
	rondo->counters[rq->kind].queued--;
	if (rq->reason == RONDO_WHY_HOPELESS) {
		rq->dispatched_ns = now_ns;
		rondo->failed++;
		return rq;
	}
	rondo_run_note(rondo, rq, now_ns);
	rondo_drive_enter(&rondo->drive, rq, now_ns);
	rondo_floors_charge(rondo, rq);
	if (rondo->policy->sent)
		rondo->policy->sent(rondo, rq);
	return rq;
}

void rondo_requeue(struct rondo_sched *rondo, struct rondo_request *rq, s64 now_ns)
{
	if (rq->in_drive)
		rondo_drive_leave(&rondo->drive, rq, false, now_ns);
}

bool rondo_complete(struct rondo_sched *rondo, struct rondo_request *rq, s64 now_ns)
{
	struct rondo_counters *counters = &rondo->counters[rq->kind];
	u64 bytes = (u64)rq->sectors << RONDO_SECTOR_SHIFT;
	bool late = rondo_was_late(rq, now_ns);

	if (rq->in_drive)
		rondo_drive_leave(&rondo->drive, rq, true, now_ns);
	counters->requests++;
	counters->bytes += bytes;
	counters->latency_ns += now_ns - rq->asked_ns;
	rondo->large += rq->kind == RONDO_DISCRETE && rondo_is_large(rondo, rq);
	rondo->excess += rq->excess;
	if (rq->reservation) {
		rq->reservation->requests++;
		rq->reservation->bytes += bytes;
		rq->reservation->late += late;
		rq->reservation->excess += rq->excess;
	}
	if (late) {
		if (!rondo->policy->round)
			rondo_overrun(rondo);
		rondo->late++;
		rondo->cost_lost += rq->cost;
		rondo_flow_stretch(rq, rondo->round_ns);
	}
	rondo_flow_leave(rondo_flows_of(rondo, rq), rq, now_ns);
	return late;
}
