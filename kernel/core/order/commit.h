/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Most awaited writes are followed by a flush, which no elevator sees or can hold back.
 * It stops the whole drive, and serves every write that is done by then. So the writes
 * are held back in its place, for a while, and then go together.
 */
#ifndef RONDO_CORE_COMMIT_H
#define RONDO_CORE_COMMIT_H

#include "../base/queue.h"
#include "../owed/account.h"
#include "../who/flow.h"

/* The longest that such a write waits for a buffer in need. */
#define RONDO_COMMIT_NS		(150 * RONDO_MS)
/* A larger one repays the flushes that follow it. */
#define RONDO_SYNC_SECTORS	(8 * RONDO_MIB)

struct rondo_commits {
	const struct rondo_queue *queue;	/* all of them */
	const struct rondo_accounts *accounts;
	s64 began_ns;		/* when the first of the latest batch went to the drive */
	s64 record_ns[2];	/* the same for the journal's latest record, and the one before */
};

/*
 * Recorders that sync fit only if they share their flushes, so a backlog of theirs goes at once.
 * The writeback for sync(2) is awaited too, but keeps asking meanwhile, and would fill the cache.
 */
static inline bool rondo_misses_a_flush(const struct rondo_request *rq, s64 now_ns)
{
	return (rq->flags & (RONDO_WRITE | RONDO_ASYNC)) == RONDO_WRITE && rq->flow &&
	       (rq->rank || rq->urgency != RONDO_NOT_URGENT) &&
	       rq->flow->ask_sectors <= RONDO_SYNC_SECTORS &&
	       (u64)rq->flow->outstanding * rq->sectors <= 2 * RONDO_SYNC_SECTORS &&
	       now_ns - rondo_queue_oldest(rq->queue)->queued_ns > RONDO_COMMIT_NS;
}

/* Whether @rq, which is discrete, is a write that may wait longer; and whether all are. */
bool rondo_commit_may_wait(const struct rondo_commits *commits, const struct rondo_request *rq,
			   s64 now_ns);
bool rondo_only_commits_wait(const struct rondo_commits *commits, s64 now_ns);

/* While a reader lags, those do not go along with a small read. Returns how many they are then. */
u32 rondo_commits_yielding(const struct rondo_commits *commits, s64 now_ns);

/* Whether @rq, a discrete write that the block layer wants next, should wait with those. */
bool rondo_journal_waits(const struct rondo_commits *commits, const struct rondo_request *rq,
			 s64 now_ns);

/* Until when all of them wait even if the drive has time for them; or 0. */
s64 rondo_commits_held_until(const struct rondo_commits *commits, s64 now_ns);

/* A discrete write has gone to the drive. */
void rondo_commit_sent(struct rondo_commits *commits, const struct rondo_request *rq);

#endif
