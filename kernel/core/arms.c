// SPDX-License-Identifier: GPL-2.0
#include "arms.h"

/* A reader that lags is not seen to while its requests are in the drive. */
#define LAG_MEMORY_NS	(100 * RONDO_MS)

void rondo_arms_init(struct rondo_arms *arms, const u64 *first, s64 now_ns)
{
	u32 i;

	for (i = 0; i < arms->count; i++) {
		rondo_init(&arms->arm[i], 0, 1, 1, now_ns);
		arms->arm[i].index = i;
		arms->arm[i].drive.predictor.first = first[i];
	}
	arms->wake_ns = RONDO_NEVER;
}

void rondo_arms_set_device(struct rondo_arms *arms, u64 capacity, u32 depth, u32 tags)
{
	/* An arm may use the others' tags, so it is short of them only if the whole drive is. */
	u32 each = rondo_max(tags / arms->count, rondo_min(tags, RONDO_TAGS_MIN));
	u32 i = arms->count;

	arms->depth = depth;
	while (i--) {
		u64 first = rondo_min(arms->arm[i].drive.predictor.first, capacity);

		rondo_set_device(&arms->arm[i], capacity - first, rondo_max(depth / arms->count, 1),
				 each);
		capacity = first;
	}
}

bool rondo_arms_configure(struct rondo_arms *arms, const struct rondo_setting *setting, u32 value,
			  s64 now_ns)
{
	struct rondo_sched *arm;

	rondo_for_each_arm(arm, arms)
		if (!rondo_configure(arm, setting, value, now_ns))
			return false;
	return true;
}

/* The arms that have work divide the drive's queue, and leave a place for each of the others. */
static void share_depth(struct rondo_arms *arms)
{
	struct rondo_sched *arm;
	u32 busy = 0, each;

	rondo_for_each_arm(arm, arms)
		busy += arm->queued || arm->drive.count;
	each = (u32)rondo_max((s64)arms->depth + busy - arms->count, 0) / (busy ?: 1);
	rondo_for_each_arm(arm, arms)
		arm->drive.depth = rondo_clamp(each, 1, arm->settings.max_depth);
}

/* A promised viewer has slack for flushes, but not for one between any two of its requests. */
static bool readers_lag(const struct rondo_sched *arm, s64 now_ns)
{
	const struct rondo_request *rq = rondo_queue_oldest(&arm->order.queue[RONDO_Q_STREAMS]);

	return (rq && rq->flags & RONDO_AHEAD && rq->in_run && rondo_lags(rq, now_ns)) ||
	       rondo_reader_lags(&arm->claims.accounts, now_ns);
}

/* A flush stops all arms, so the commits on each have to mind the readers on the others. */
static void share_lag(struct rondo_arms *arms, s64 now_ns)
{
	struct rondo_sched *arm, *other;

	rondo_for_each_arm(arm, arms) {
		if (!readers_lag(arm, now_ns))
			continue;
		rondo_for_each_arm(other, arms)
			if (other != arm)
				other->claims.accounts.others_lag_ns = now_ns + LAG_MEMORY_NS;
	}
}

struct rondo_request *rondo_arms_dispatch(struct rondo_arms *arms, s64 now_ns)
{
	struct rondo_request *rq = NULL;
	u32 i;

	if (arms->count > 1) {
		share_depth(arms);
		share_lag(arms, now_ns);
	}
	arms->wake_ns = RONDO_NEVER;
	for (i = 0; !rq && i < arms->count; i++) {
		struct rondo_sched *arm = &arms->arm[arms->next];

		arms->next = arms->next + 1 < arms->count ? arms->next + 1 : 0;
		rq = rondo_dispatch(arm, now_ns);
		arms->wake_ns = rondo_min(arms->wake_ns, arm->order.wake_ns);
	}
	return rq;
}

u32 rondo_arms_queued(const struct rondo_arms *arms)
{
	const struct rondo_sched *arm;
	u32 queued = 0;

	rondo_for_each_arm(arm, arms)
		queued += arm->queued;
	return queued;
}

u32 rondo_arms_tags_held(const struct rondo_arms *arms, enum rondo_claimant claimant)
{
	const struct rondo_sched *arm;
	u32 held = 0;

	rondo_for_each_arm(arm, arms)
		held += arm->tags_held[claimant];
	return held;
}

const struct rondo_sched *rondo_slowest_arm(const struct rondo_arms *arms)
{
	const struct rondo_sched *arm, *slowest = arms->arm;

	rondo_for_each_arm(arm, arms)
		if (rondo_reserved_ns(arm, 1, 1 << 20) > rondo_reserved_ns(slowest, 1, 1 << 20))
			slowest = arm;
	return slowest;
}
