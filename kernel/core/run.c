// SPDX-License-Identifier: GPL-2.0
#include "policy.h"

/* A bulk flow's turn. The seek to the next flow then costs about 2%. */
#define SLICE_NS	(500 * RONDO_MS)
/* With many flows, turns shrink to this once one of them has waited for CROWDED_NS. */
#define SHORT_SLICE_NS	(60 * RONDO_MS)
#define CROWDED_NS	(1200 * RONDO_MS)

/* The longest that the drive is left idle for a reader, and never over a quarter of a seek. */
#define AWAIT_NS	(1500 * RONDO_US)

static bool slice_is_over(const struct rondo_sched *rondo, s64 now_ns)
{
	const struct rondo_request *oldest = rondo_queue_oldest(&rondo->queue[RONDO_Q_BULK]);
	bool crowded = oldest && now_ns - oldest->queued_ns > CROWDED_NS;

	return now_ns - rondo->run.slice_ns >= (crowded ? SHORT_SLICE_NS : SLICE_NS);
}

void rondo_run_note(struct rondo_sched *rondo, const struct rondo_request *rq, s64 now_ns)
{
	struct rondo_run *run = &rondo->run;

	if (rq->flow != run->flow || !rq->flow)
		run->sectors = 0;
	run->flow = rq->flow;
	run->kind = rq->kind;
	run->solo = rq->solo;
	run->sectors += rq->sectors;
	if (rq->kind != RONDO_BULK || rq->reason == RONDO_WHY_OVERDUE)
		return;
	if (rq->sector != run->bulk_sector && slice_is_over(rondo, now_ns))
		run->slice_ns = now_ns;
	run->bulk_sector = rondo_end(rq);
}

/* Whether the current run's next request is about to arrive. */
static bool await(struct rondo_sched *rondo, s64 now_ns)
{
	const struct rondo_flow *flow = rondo->run.flow;
	const struct rondo_drive *drive = &rondo->drive;
	s64 patience_ns;

	if (!flow || flow->next_sector != drive->head)
		return false;
	patience_ns = rondo_min(AWAIT_NS, drive->predictor.weights[flow->write].settle_ns[0] / 4);
	if (!(flow->prompted || rondo->run.solo) || flow->think_ns >= patience_ns)
		return false;
	if (drive->count)
		return true;
	if (now_ns >= flow->done_ns + patience_ns)
		return false;
	rondo_wake_at(rondo, flow->done_ns + patience_ns);
	return true;
}

/*
 * The rest of a stream's ask is the cheapest request there is. A stream that is
 * behind also gets to catch up, even if small reads wait: sent to the back after
 * every request, it would never reach its rate.
 */
struct rondo_request *rondo_run_continue(struct rondo_sched *rondo, bool *wait, s64 now_ns)
{
	const struct rondo_run *run = &rondo->run;
	u64 head = rondo->drive.head;
	struct rondo_request *rq;

	if (run->kind != RONDO_CONTINUOUS || !run->flow ||
	    run->sectors >= rondo_flow_catch_up_sectors(run->flow))
		return NULL;
	rq = rondo_queue_from(&rondo->queue[RONDO_Q_STREAMS], head);
	if (!rq || rq->sector != head)
		rq = rondo_queue_from(&rondo->queue[RONDO_Q_LATE], head);
	if (rq && rq->sector == head)
		return rq->rank >= rondo->plan.gate.rank ? rondo_because(rq, RONDO_WHY_RUN) : NULL;
	*wait = (run->solo || !rondo->plan.tier) && await(rondo, now_ns);
	return NULL;
}

/* Bulk work sweeps upwards from where it left off; each turn begins with the longest waiter. */
struct rondo_request *rondo_bulk_next(const struct rondo_sched *rondo, s64 now_ns)
{
	const struct rondo_queue *queue = &rondo->queue[RONDO_Q_BULK];

	if (slice_is_over(rondo, now_ns))
		return rondo_queue_oldest(queue);
	return rondo_queue_ahead(queue, rondo->run.bulk_sector);
}

bool rondo_bulk_await(struct rondo_sched *rondo, s64 now_ns)
{
	const struct rondo_request *rq = rondo_bulk_next(rondo, now_ns);
	const struct rondo_run *run = &rondo->run;

	if (run->kind != RONDO_BULK || !rondo_flow_is_bulk(run->flow))
		return false;
	return (!rq || (rq->flow != run->flow && !slice_is_over(rondo, now_ns))) &&
	       await(rondo, now_ns);
}

struct rondo_request *rondo_bulk_serve(struct rondo_sched *rondo, u32 depth, s64 now_ns)
{
	struct rondo_request *rq = rondo_bulk_next(rondo, now_ns);

	if (rondo_bulk_await(rondo, now_ns) || !rq)
		return NULL;
	/* A deep queue does nothing for a sequential run, and hides it from us. */
	if (rq->sector == rondo->drive.head && rondo_flow_is_bulk(rq->flow))
		depth = 1;
	return rondo_drive_has_room(&rondo->drive, rq, depth) ? rq : NULL;
}
