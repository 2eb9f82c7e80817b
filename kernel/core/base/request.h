/* SPDX-License-Identifier: GPL-2.0 */
/* A request, as the core sees it. */
#ifndef RONDO_CORE_REQUEST_H
#define RONDO_CORE_REQUEST_H

#include "tree.h"

enum rondo_class {
	RONDO_CONTINUOUS,
	RONDO_DISCRETE,
	RONDO_BULK,
	RONDO_CLASSES
};

/* Where requests wait. A request joins one of the first six, its line, by what it is owed. */
enum rondo_queue_id {
	RONDO_Q_STREAMS,	/* continuous, and promised: reserved or RT */
	RONDO_Q_RECOGNISED,	/* continuous, by its behaviour alone */
	RONDO_Q_DISCRETE,
	RONDO_Q_SCATTERED,	/* bulk, at random */
	RONDO_Q_RUNS,		/* bulk, in order */
	RONDO_Q_WRITEBACK,	/* bulk, and nobody waits for it */
	RONDO_LINES,
	RONDO_Q_LATE = RONDO_LINES,	/* promised, and can no longer be on time */
	RONDO_Q_AT_HEAD,
	RONDO_Q_HOPELESS,	/* late and expendable */
	RONDO_QUEUES
};

/* Why a request may need the disk before its promise or its share would bring it there. */
enum rondo_urgency {
	RONDO_STEADY,		/* a recognised stream's buffer runs down */
	RONDO_OPENING,		/* it has just begun, or paused once: a player may be waiting */
	RONDO_FILLING,		/* it may be a stream that has yet to fill its buffer */
	RONDO_NOT_URGENT,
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
	RONDO_FULL_SIZE	= 1 << 9,	/* the device takes none larger: it may be a part of more */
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
	RONDO_WHY_NEEDED,	/* its stream's buffer is low */
};

/* With fewer tags the choice is made among those who wait for one, where no scheduler sees it. */
#define RONDO_TAGS_MIN		8

static inline bool rondo_too_few_tags(u32 tags)
{
	return tags < RONDO_TAGS_MIN;
}

/* Added to a reserved request's cost, so that it outranks all unreserved ones. */
#define RONDO_RANK_RESERVED	(1U << 20)

/* What the predictor needs to know about a move of the head and a transfer. */
struct rondo_move {
	u32 sectors;
	u16 place;	/* share of the stroke, from the first sector */
	u16 reach;	/* square root of the distance, as a share of the stroke */
	bool contiguous;
	bool write;
};

struct rondo_request {
	/* The caller zeroes the request and fills these in before rondo_insert(). */
	u64 sector;
	u32 sectors;
	u32 flags;
	u32 owner;	/* the submitting thread, or writeback's cgroup; only a hint */
	u32 family;	/* what threads that may take over each other's work have in common */
	u8 level;	/* of RT: 0 (a miss costs most) to 7 */
	s64 asked_ns;	/* before any wait for a tag */
	s64 due_ns;	/* a known deadline, or 0 to follow the stream's rate */
	struct rondo_reservation *reservation;	/* or NULL; it must outlive the request */

	/* The caller may read these. */
	enum rondo_class kind;
	enum rondo_reason reason;
	enum rondo_queue_id line;
	u32 cost;
	u32 rank;		/* in overload the lowest gives way; 0 unless promised */
	bool excess;		/* beyond the rate of its reservation */
	s64 deadline_ns;	/* RONDO_NEVER unless continuous */
	s64 queued_ns, dispatched_ns, predicted_ns;

	/* Who asks. */
	struct rondo_flow *flow;
	struct rondo_client *client;
	struct rondo_request *rival;	/* on arrival: another answer to the same completion */
	bool seeks, in_run;	/* it begins a flow; it is part of a long transfer */
	bool pooled;		/* it begins an ask, for which a thread of a pool may wait */
	bool counted, prompted;	/* among its client's requests; it answers a completion */

	/* What it is owed. */
	struct rondo_account *account;
	struct rondo_link in_account;
	struct rondo_node by_need;	/* the key is when it is needed */
	enum rondo_urgency urgency;
	u8 claimant;
	bool solo;		/* see date_promised() */
	s64 release_ns;		/* bulk work may hold it up until then */
	s64 follow_ns;		/* for the requests that it will prompt */

	/* The drive's. */
	struct rondo_move move;
	s64 transfer_ns;
	s64 media_ns;		/* of the head's time, which a write cache hides */
	bool in_drive;

	/* The order's. */
	struct rondo_queue *queue;	/* NULL unless it waits in one */
	struct rondo_node by_sector;
	struct rondo_link by_age;	/* in its queue, later in the drive */
	struct rondo_link in_batch;
	enum rondo_reason batched_for;
	u32 sweep;		/* of the cost policy */
	u8 object;		/* of the partition policy */
	bool deferred;		/* past one of its queue limits */
};

static inline u64 rondo_end(const struct rondo_request *rq)
{
	return rq->sector + rq->sectors;
}

/*
 * A file server hands a client's reads to a pool of threads, so their read-ahead comes
 * out of order. Whether @rq may be such a part of a run that has got to @sector.
 */
#define RONDO_SHUFFLE_SHIFT	15	/* 16 MiB */

static inline bool rondo_is_shuffled(const struct rondo_request *rq, u64 sector)
{
	return rq->flags & RONDO_AHEAD &&
	       rondo_distance(sector, rq->sector) < 1 << RONDO_SHUFFLE_SHIFT;
}

static inline struct rondo_request *rondo_because(struct rondo_request *rq,
						  enum rondo_reason reason)
{
	if (rq)
		rq->reason = reason;
	return rq;
}

static inline bool rondo_was_late(const struct rondo_request *rq, s64 done_ns)
{
	return done_ns > rq->deadline_ns || rq->reason == RONDO_WHY_HOPELESS;
}

#endif
