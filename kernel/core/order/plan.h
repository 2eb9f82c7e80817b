/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Predicts the sweep over the waiting streams: how long it can be put off, how
 * deep the drive's queue has to be for it, and whom it has to pass over.
 */
#ifndef RONDO_CORE_PLAN_H
#define RONDO_CORE_PLAN_H

#include "../base/meter.h"
#include "../base/queue.h"
#include "../drive/drive.h"

/* The deepest for a sweep. With more to choose from, firmware only jumbles it. */
#define RONDO_SWEEP_TIER	2

/* Which requests a sweep serves. The others wait for the sweep after it. */
struct rondo_gate {
	s64 deadline_ns;	/* those due by then */
	u32 rank;		/* of at least this rank */
	bool detour;		/* they are few, and the sweep resumes where it was */
};

struct rondo_plan {
	const struct rondo_queue *queue;	/* of the promised streams */
	const struct rondo_drive *drive;
	s64 round_ns;
	struct rondo_gate gate;
	unsigned int tier;
	s64 load;		/* of streams and small reads at the best depth, smoothed */
	s64 small_load;		/* of the small reads that arrive */
	bool crowded;		/* streams take over half of the disk, or all the slack */
	bool reserved;		/* a reservation is among them */
	/* The drive must be free for the sweep by then... */
	s64 relaxed_ns;		/* ...for it to go one at a time, with small reads between */
	s64 latest_ns;		/* ...for it to be on time at all */
	s64 release_ns;		/* the earliest of the waiting requests' */
	s64 period_ns;		/* the shortest time that any of them was allowed */
	s64 made_ns;
	u64 cursor;		/* where the sweep has got to */
	u64 searched_from, found;	/* the gate admits nothing between these sectors */
	/* The work that arrives. */
	struct rondo_meter stream_seeks, stream_pieces, stream_transfer_ns, discrete_ns;
};

void rondo_plan_reset(struct rondo_plan *plan);
bool rondo_plan_is_stale(const struct rondo_plan *plan, s64 now_ns);

/* @rq is a promised stream's, or a small request that may go between theirs. */
void rondo_plan_arrival(struct rondo_plan *plan, const struct rondo_request *rq, s64 now_ns);

/* A promised stream's request has grown by @transfer_ns. */
void rondo_plan_transfer(struct rondo_plan *plan, const struct rondo_request *rq, s64 transfer_ns,
			 s64 now_ns);

/* Some stream must be waiting. Others may claim @owed_ns at once, and @owed_share meanwhile. */
void rondo_plan_make(struct rondo_plan *plan, s64 owed_ns, s64 owed_share, s64 now_ns);

/* The share of the disk that the streams ask for, if they are served one at a time. */
s64 rondo_plan_stream_load(struct rondo_plan *plan, s64 now_ns);

/* The next request of the planned sweep, or NULL if no stream waits. */
struct rondo_request *rondo_plan_next(struct rondo_plan *plan);

#endif
