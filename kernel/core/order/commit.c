// SPDX-License-Identifier: GPL-2.0
#include "commit.h"

/* The longest that a commit waits for a buffer that lags. */
#define LAG_COMMIT_NS	(450 * RONDO_MS)
/* Bounds the search under the lock. */
#define COMMITS_MAX	64

/* Others wait for the journal, behind its locks, so it is held back only if a stream lags. */
static bool is_journal(const struct rondo_request *rq)
{
	return rq->flags & RONDO_META;
}

static bool recorders_lag(const struct rondo_commits *commits, s64 now_ns)
{
	const struct rondo_request *rq = rondo_queue_oldest(&commits->queue[RONDO_Q_RECOGNISED]);

	return rq && rondo_misses_a_flush(rq, now_ns);
}

static bool readers_lag(const struct rondo_commits *commits, s64 now_ns)
{
	return rondo_reader_lags(commits->accounts, now_ns) ||
	       rondo_other_arm_lags(commits->accounts, now_ns);
}

bool rondo_commit_may_wait(const struct rondo_commits *commits, const struct rondo_request *rq,
			   s64 now_ns)
{
	s64 waited_ns = now_ns - rq->queued_ns;

	if (!rq->move.write || rq->queue->count > COMMITS_MAX || rq->queued_ns <= commits->began_ns)
		return false;
	if (is_journal(rq))
		return waited_ns <= RONDO_COMMIT_NS &&
		       (readers_lag(commits, now_ns) || recorders_lag(commits, now_ns));
	return waited_ns <= RONDO_COMMIT_NS ||
	       (waited_ns <= LAG_COMMIT_NS && readers_lag(commits, now_ns));
}

bool rondo_only_commits_wait(const struct rondo_commits *commits, s64 now_ns)
{
	const struct rondo_request *rq;

	rondo_for_each(rq, &commits->queue[RONDO_Q_DISCRETE].by_age)
		if (!rondo_commit_may_wait(commits, rq, now_ns))
			return false;
	return true;
}

u32 rondo_commits_yielding(const struct rondo_commits *commits, s64 now_ns)
{
	const struct rondo_queue *queue = &commits->queue[RONDO_Q_DISCRETE];
	const struct rondo_request *rq;
	u32 count = 0;

	if (!queue->count || queue->count > COMMITS_MAX || !readers_lag(commits, now_ns))
		return 0;
	rondo_for_each(rq, &queue->by_age)
		count += rondo_commit_may_wait(commits, rq, now_ns);
	return count;
}

/* Meanwhile more recorders join its next record. */
bool rondo_journal_waits(const struct rondo_commits *commits, const struct rondo_request *rq,
			 s64 now_ns)
{
	return is_journal(rq) && recorders_lag(commits, now_ns);
}

/*
 * The journal goes straight from one record to the next, and a writer whom the first
 * released just misses the second. Two such writers would each pay for a record ever
 * after. This one loses nothing by waiting for the other, whose record it has to await.
 */
static bool is_out_of_step(const struct rondo_commits *commits, const struct rondo_request *rq)
{
	s64 record_ns = commits->record_ns[0];

	return rq->queue->count == 1 && rondo_distance(rq->queued_ns, record_ns) < RONDO_ASK_NS &&
	       record_ns - commits->began_ns > RONDO_ASK_NS &&
	       record_ns - commits->record_ns[1] < RONDO_COMMIT_NS;
}

s64 rondo_commits_held_until(const struct rondo_commits *commits, s64 now_ns)
{
	const struct rondo_request *rq = rondo_queue_oldest(&commits->queue[RONDO_Q_DISCRETE]);
	s64 until_ns = commits->accounts->others_lag_ns;
	s64 took_ns = commits->record_ns[0] - commits->record_ns[1];

	if (rq && is_out_of_step(commits, rq))
		until_ns = rondo_max(until_ns, commits->record_ns[0] + took_ns + took_ns / 2);
	return now_ns < until_ns && rondo_only_commits_wait(commits, now_ns) ? until_ns : 0;
}

/* One that only goes along takes no later ones with it, or the batch would never end. */
void rondo_commit_sent(struct rondo_commits *commits, const struct rondo_request *rq)
{
	if (!is_journal(rq) && rq->queued_ns > commits->began_ns)
		commits->began_ns = rq->dispatched_ns;
	/* A record's last block follows a flush, and so goes at the head. */
	if (is_journal(rq) && !(rq->flags & RONDO_AT_HEAD) &&
	    rq->dispatched_ns - commits->record_ns[0] > RONDO_ASK_NS) {
		commits->record_ns[1] = commits->record_ns[0];
		commits->record_ns[0] = rq->dispatched_ns;
	}
}
