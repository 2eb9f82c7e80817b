// SPDX-License-Identifier: GPL-2.0
#include "drive.h"
#include "../base/queue.h"

/* Contiguous requests must be in the drive this early, or it loses a turn of the platter. */
#define PIPELINE_NS	(2 * RONDO_MS)
/* Further ones are better left to merge. */
#define PIPELINE_MAX	4

/* Less than this is a turn of the platter or a long seek, and no stall. */
#define STALL_MIN_NS	(25 * RONDO_MS)
/* A read that is this much slower than expected waited for a cache that we took for empty. */
#define FLUSH_NS	(50 * RONDO_MS)
/* No margin covers more than this. */
#define STALL_MAX_NS	RONDO_SECOND
/* A stall is forgotten over 2^35 ns, which is 34 s: longer than the kernel's writeback period. */
#define STALL_MEMORY_SHIFT	35

/* ATA's shortest standby timer, and the longest that it lets a drive take to spin up. */
#define REST_MIN_NS	(5 * RONDO_SECOND)
#define WAKING_MAX_NS	(30 * RONDO_SECOND)

/* A cache that is further behind than this is full, and holds writes up by itself. */
#define CACHE_MAX_NS	(250 * RONDO_MS)

/* Bounds the search under the lock. Firmware starves the oldest requests. */
#define DRAIN_SEARCH	32

void rondo_drive_init(struct rondo_drive *drive, u64 capacity)
{
	*drive = (struct rondo_drive) { .depth = 1 };
	rondo_predictor_init(&drive->predictor, capacity);
	rondo_list_init(&drive->requests);
}

s64 rondo_drive_predict(const struct rondo_drive *drive, const struct rondo_request *rq,
			unsigned int tier)
{
	struct rondo_move move = rondo_move_to(&drive->predictor, drive->head, rq);

	return rondo_access_ns(&drive->predictor, &move, tier) + rq->transfer_ns;
}

/* Writing to the platter takes as long as reading it. The drive sorts only what is scattered. */
static void fill_cache(struct rondo_drive *drive, struct rondo_request *rq, s64 now_ns)
{
	struct rondo_move as_read = rq->move;
	s64 transfer_ns, sorted_ns, alone_ns, least_ns;

	as_read.write = false;
	/* Reads of one size cannot tell its cost from a fixed one, and may put it at nothing. */
	transfer_ns = rondo_max(rondo_transfer_ns(&drive->predictor, &as_read),
				rondo_div(as_read.sectors * RONDO_SECOND / 4,
					  rondo_sweep_rate_kib(&drive->yardstick)));
	sorted_ns = transfer_ns + rondo_access_ns(&drive->predictor, &as_read,
						  as_read.contiguous ? 1 : RONDO_TIERS - 1);
	alone_ns = as_read.contiguous ? sorted_ns :
		   transfer_ns + rondo_access_ns(&drive->predictor, &as_read, 0);
	drive->clean_ns = rondo_max(drive->clean_ns, now_ns) + (rq->in_run ? alone_ns : sorted_ns);
	drive->clean_ns = rondo_min(drive->clean_ns, now_ns + CACHE_MAX_NS);
	/* What a write seems to take is mostly its wait behind flushes. Those forestall sorting. */
	least_ns = rq->line == RONDO_Q_SCATTERED ? alone_ns : sorted_ns;
	rq->media_ns = rondo_clamp(rq->media_ns, least_ns, 2 * least_ns + 10 * RONDO_US);
	/* After each batch of commits, the head has to go back to whoever had it. */
	if (rq->line == RONDO_Q_DISCRETE && !drive->count_of[RONDO_Q_DISCRETE])
		rq->media_ns += rondo_visit_ns(drive);
}

void rondo_drive_enter(struct rondo_drive *drive, struct rondo_request *rq, s64 now_ns)
{
	if (!drive->count) {
		drive->rested = now_ns - drive->began_ns >= REST_MIN_NS;
		drive->began_ns = now_ns;
		drive->choices = 1;
	}
	rq->move = rondo_move_to(&drive->predictor, drive->head, rq);
	rq->predicted_ns = rq->transfer_ns + rondo_access_ns(&drive->predictor, &rq->move,
							     rondo_tier_of(drive->count));
	/* Even the quickest request costs something, so that every turn and payment ends. */
	rq->media_ns = rondo_max(rq->predicted_ns, 10 * RONDO_US);
	if (rq->move.write && rq->move.sectors)
		fill_cache(drive, rq, now_ns);
	rq->dispatched_ns = now_ns;
	rq->in_drive = true;
	rondo_list_add(&drive->requests, &rq->by_age);
	drive->count++;
	drive->count_of[rq->line]++;
	drive->work_ns += rq->predicted_ns;
	if (!(rq->flags & (RONDO_AHEAD | RONDO_ASYNC)))
		drive->visit_sectors = 0;
	else
		drive->visit_sectors = rq->sectors + rq->move.contiguous * drive->visit_sectors;
	drive->head = rondo_end(rq);
}

bool rondo_drive_is_waking(const struct rondo_drive *drive, s64 now_ns)
{
	return drive->rested && now_ns - drive->began_ns > STALL_MAX_NS &&
	       now_ns - drive->began_ns <= WAKING_MAX_NS;
}

static void learn(struct rondo_drive *drive, struct rondo_request *rq, s64 now_ns)
{
	unsigned int tier = rondo_tier_of(drive->choices);
	s64 took_ns = now_ns - drive->began_ns, excess_ns;
	bool followed = rq->sector == drive->served;

	/* A plan has to allow for what a stream's pieces lose by being served apart. */
	if (rq->move.contiguous && rq->rank && !rq->move.write) {
		excess_ns = followed ? 0 : rondo_clamp(took_ns - rq->transfer_ns, 0, STALL_MIN_NS);
		drive->parted_ns[tier] = (31 * drive->parted_ns[tier] + excess_ns) >> 5;
	}
	/* Firmware may take the pieces of a run apart. Their seeks are no part of the transfer. */
	if (rq->move.contiguous != followed)
		rq->move = rondo_move_to(&drive->predictor, drive->served, rq);
	drive->served = rondo_end(rq);
	excess_ns = rondo_predictor_learn(&drive->predictor, &rq->move, tier, took_ns);
	/* A read puts off what the write cache holds, except while it waits for that. */
	if (!rq->move.write && drive->clean_ns > drive->began_ns)
		drive->clean_ns += took_ns - rondo_max(excess_ns, 0);
	else if (!rq->move.write && excess_ns < FLUSH_NS)
		rondo_yardstick_learn(&drive->yardstick, &rq->move, tier, took_ns, rq->transfer_ns);
	if (rondo_drive_is_waking(drive, now_ns)) {
		drive->wakeups++;
	} else if (excess_ns > STALL_MAX_NS) {
		drive->outages++;
		drive->outage_ns = now_ns;
	} else if (excess_ns >= STALL_MIN_NS && excess_ns > rondo_drive_stall_ns(drive, now_ns)) {
		drive->stall_ns = excess_ns;
		drive->stalled_ns = now_ns;
	}
}

void rondo_drive_leave(struct rondo_drive *drive, struct rondo_request *rq, bool served,
		       s64 now_ns)
{
	rondo_list_remove(&rq->by_age);
	rq->in_drive = false;
	drive->count--;
	drive->count_of[rq->line]--;
	drive->work_ns -= rq->predicted_ns;
	if (served && !(rq->flags & RONDO_NO_DATA))
		learn(drive, rq, now_ns);
	drive->rested = false;
	drive->began_ns = now_ns;
	drive->choices = drive->count;
}

s64 rondo_drive_free_ns(const struct rondo_drive *drive, s64 now_ns)
{
	/* However long the current request takes, the others are still to come. */
	return rondo_max(drive->began_ns + drive->work_ns,
			 now_ns + (drive->count > 1 ? drive->work_ns / 2 : 0));
}

s64 rondo_drive_stall_ns(const struct rondo_drive *drive, s64 now_ns)
{
	s64 faded = (now_ns - drive->stalled_ns) >> (STALL_MEMORY_SHIFT - RONDO_ONE_SHIFT);

	return drive->stall_ns * rondo_clamp(RONDO_ONE - faded, 0, RONDO_ONE) >> RONDO_ONE_SHIFT;
}

bool rondo_drive_has_room(const struct rondo_drive *drive, const struct rondo_request *rq,
			  u32 depth)
{
	const struct rondo_request *first;

	if (drive->count >= drive->depth)
		return false;
	if (rq->solo)
		depth = 1;
	if (drive->count < depth)
		return true;
	if (rq->sector != drive->head || drive->count >= depth + PIPELINE_MAX)
		return false;
	first = rondo_drive_oldest(drive);
	return drive->count == depth || drive->work_ns - first->predicted_ns < PIPELINE_NS;
}

/* What the firmware has left for last lies scattered, and it has less and less to choose from. */
s64 rondo_drive_drain_ns(const struct rondo_drive *drive)
{
	return drive->work_ns + drive->count * drive->predictor.weights[0].settle_ns[0];
}

bool rondo_drive_must_drain(const struct rondo_drive *drive, s64 now_ns)
{
	s64 settle_ns = drive->predictor.weights[0].settle_ns[0];
	unsigned int searched = 0;
	struct rondo_request *rq;
	s64 limit_ns;

	if (drive->count < 2 ||
	    !(drive->count_of[RONDO_Q_STREAMS] + drive->count_of[RONDO_Q_RECOGNISED]))
		return false;
	/* The last few take longest: each is a long seek, and there is no choice. */
	limit_ns = now_ns + rondo_drive_drain_ns(drive) + 5 * settle_ns;
	rondo_for_each(rq, &drive->requests) {
		/* Allow for more bad luck if a miss is costly. */
		s64 due_ns = rq->deadline_ns - (rq->rank > 1 ? 3 * settle_ns : 0);

		if (due_ns < limit_ns && rq->deadline_ns > rq->dispatched_ns)
			return true;
		if (++searched == DRAIN_SEARCH)
			break;
	}
	return false;
}
