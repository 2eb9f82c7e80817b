/* SPDX-License-Identifier: GPL-2.0 */
/* A request, as the core sees it. */
#ifndef RONDO_CORE_REQUEST_H
#define RONDO_CORE_REQUEST_H

#include "base.h"

enum rondo_class {
	RONDO_CONTINUOUS,
	RONDO_DISCRETE,
	RONDO_BULK,
	RONDO_CLASSES
};

enum rondo_flag {
	RONDO_WRITE	= 1 << 0,
	RONDO_ASYNC	= 1 << 1,	/* nobody waits for it: writeback */
	RONDO_META	= 1 << 2,	/* file-system metadata */
	RONDO_AHEAD	= 1 << 3,	/* page-cache read-ahead */
	RONDO_REALTIME	= 1 << 4,	/* ioprio class RT */
	RONDO_IDLE	= 1 << 5,	/* ioprio class IDLE */
	RONDO_AT_HEAD	= 1 << 6,	/* the block layer wants it next */
	RONDO_NO_DATA	= 1 << 7,	/* its size is no transfer: a discard */
	RONDO_EXPENDABLE = 1 << 8,	/* its owner would rather have it fail than come late */
};

/* Why a request was dispatched when it was. */
enum rondo_reason {
	RONDO_WHY_SWEEP,	/* next in the streams' sweep */
	RONDO_WHY_RESCUE,	/* its deadline could not wait for the sweep */
	RONDO_WHY_RUN,		/* it continues the last request */
	RONDO_WHY_SLACK,	/* the deadlines leave room for it */
	RONDO_WHY_ON_THE_WAY,	/* the sweep passes it */
	RONDO_WHY_QUOTA,	/* its class has time or slots left in this round */
	RONDO_WHY_LEFTOVER,	/* time that another class left unused */
	RONDO_WHY_FLOOR,	/* its class was below its floor */
	RONDO_WHY_OVERDUE,	/* it has waited too long */
	RONDO_WHY_AT_HEAD,
	RONDO_WHY_FALLBACK,	/* the policy chose nothing for an idle drive */
	RONDO_WHY_HOPELESS,	/* not for the drive: fail it, and call rondo_complete() */
	RONDO_REASONS
};

/* What the predictor needs to know about a move of the head and a transfer. */
struct rondo_move {
	u32 sectors;
	u16 place;	/* share of the stroke, from the first sector */
	u16 reach;	/* square root of the distance, as a share of the stroke */
	bool contiguous;
	bool write;
};

struct rondo_flow;
struct rondo_queue;
struct rondo_reservation;

struct rondo_request {
	/* The caller zeroes the request and fills these in before rondo_insert(). */
	u64 sector;
	u32 sectors;
	u32 flags;
	u32 owner;	/* the submitting thread; only a hint */
	u8 level;	/* of RT: 0 (a miss costs most) to 7 */
	s64 asked_ns;	/* before any wait for a tag */
	s64 due_ns;	/* a known deadline, or 0 to follow the stream's rate */
	struct rondo_reservation *reservation;	/* or NULL; it must outlive the request */

	/* The caller may read these. */
	enum rondo_class kind;
	enum rondo_reason reason;
	u32 cost;
	u32 rank;		/* in overload the lowest gives way; 0 unless continuous */
	bool excess;		/* beyond the rate of its reservation */
	bool deferred;		/* past a queue limit of the partition policy */
	s64 deadline_ns;	/* RONDO_NEVER unless continuous */
	s64 queued_ns;
	s64 dispatched_ns;
	s64 predicted_ns;

	/* The core's own. */
	struct rondo_queue *queue;	/* NULL unless it waits in one */
	struct rondo_request *parent, *child[2];
	u32 heap_key;
	struct rondo_link by_age;	/* in its queue, later in the drive */
	struct rondo_link in_batch;
	enum rondo_reason batched_for;
	u32 sweep;		/* of the cost policy */
	u8 object;		/* of the partition policy */
	struct rondo_flow *flow;
	struct rondo_move move;
	s64 release_ns;		/* bulk work may hold it up until then */
	s64 transfer_ns;
	s64 follow_ns;		/* for the requests that it will prompt */
	bool solo;		/* see rondo_flow_date() */
	bool in_drive;
};

static inline u64 rondo_end(const struct rondo_request *rq)
{
	return rq->sector + rq->sectors;
}

static inline bool rondo_was_late(const struct rondo_request *rq, s64 done_ns)
{
	return done_ns > rq->deadline_ns || rq->reason == RONDO_WHY_HOPELESS;
}

#endif
