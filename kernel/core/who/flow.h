/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Follows whoever reads or writes in order, by sector and not by thread.
 *
 * Requests that arrive together are one "ask". An ask that follows on the heels
 * of a completion is "prompted": its owner was waiting for us, so its timing
 * shows our delay and not its own rate. Pace and rate are therefore measured only
 * between unprompted asks. Holding a stream up can then never make it look
 * slower and so earn it still later deadlines.
 */
#ifndef RONDO_CORE_FLOW_H
#define RONDO_CORE_FLOW_H

#include "../base/request.h"

/* Requests this close together, with no completion between them, are one ask. */
#define RONDO_ASK_NS		(2 * RONDO_MS)

/* The fastest stream, in sectors a second: 100 Mbit/s, and a quarter more to catch up with. */
#define RONDO_STREAM_RATE	(125000000 / 8 / 512)
#define RONDO_FASTEST_SECTOR_NS	(512 * 8 * RONDO_SECOND / 100000000)

#define RONDO_POOL_BITS		6
#define RONDO_CGROUP_BITS	8
#define RONDO_FLOW_BITS		11
#define RONDO_FLOWS		(1 << RONDO_FLOW_BITS)

struct rondo_flow {
	struct rondo_link by_sector;	/* in the bucket of next_sector */
	struct rondo_link idle;		/* free for reuse while nothing is outstanding */
	bool kept;		/* it has asked again, so random requests do not evict it */
	u64 sectors;		/* in all; a new flow is zero from here on */
	u64 next_sector;
	u64 burst_sectors;	/* since its last pause ended... */
	s64 woke_ns, cycle_ns;	/* ...which was then, and this long after the one before */
	s64 began_ns;		/* the same, or its start */
	s64 rate;		/* in sectors a second, or 0; the quotient of these two */
	s64 span_sectors, span_ns;
	s64 asked_ns, unprompted_ns, done_ns;
	s64 admitted_ns;	/* when the latest ask began, or last got a tag that it awaited */
	s64 pace_ns;		/* time between asks; 0 until known */
	s64 guess_ns;		/* stands in for it after a jump */
	s64 think_ns;		/* from a completion to the ask that it prompted */
	u32 owner, outstanding;
	u32 asks;		/* since unprompted_ns */
	u32 ask_sectors;	/* size of the latest ask... */
	u32 earlier_sectors;	/* ...and of the one before */
	u8 in_order, alone;	/* evidence that it is a file, and has its thread to itself */
	bool shared;		/* its thread serves others too, and has no help */
	bool shuffled;		/* its parts come out of order */
	bool write;
	bool prompted;		/* the latest ask */
	bool warm;		/* past its first burst, which only fills a buffer */
};

struct rondo_flows {
	struct rondo_flow flow[RONDO_FLOWS];
	struct rondo_link bucket[RONDO_FLOWS];
	struct rondo_flow *latest[RONDO_FLOWS + (1 << RONDO_CGROUP_BITS)];	/* by owner */
	struct rondo_flow *nearby[RONDO_FLOWS];	/* by the stretch in which it last read ahead */
	u32 pools[1 << RONDO_POOL_BITS];	/* 1 + a family whose files change threads */
	struct rondo_link idle[2];		/* by kept */
	u32 kept;
};

/* @flows must be zeroed. */
void rondo_flows_init(struct rondo_flows *flows);

/* The flow that @rq continues, in order or nearly so; or NULL. */
struct rondo_flow *rondo_flow_expecting(const struct rondo_flows *flows,
					const struct rondo_request *rq);

/* The flow in which the owner of @rq last was, if that went the same way; or NULL. */
struct rondo_flow *rondo_flow_before(const struct rondo_flows *flows,
				     const struct rondo_request *rq);

/* Sets rq->seeks, rq->in_run and, unless all are busy, rq->flow. @flow is the one expecting it. */
void rondo_flow_join(struct rondo_flows *flows, struct rondo_request *rq, struct rondo_flow *flow,
		     bool greedy);

/* Adds @rq, which may be a part that was merged, to the end of @flow. */
void rondo_flow_extend(struct rondo_flows *flows, struct rondo_flow *flow,
		       const struct rondo_request *rq);

void rondo_flow_leave(struct rondo_flows *flows, struct rondo_flow *flow, s64 now_ns);

/* What a stream's buffer has gained since its last pause. RONDO_NEVER if @flow is no stream. */
s64 rondo_flow_lead_ns(const struct rondo_flow *flow, s64 now_ns);

/* The same for a player of 100 Mbit/s, whatever @flow is. */
static inline s64 rondo_fastest_lead_ns(const struct rondo_flow *flow, s64 now_ns)
{
	return flow->began_ns + (s64)flow->burst_sectors * RONDO_FASTEST_SECTOR_NS - now_ns;
}

/* Whether its reader waits, and will ask again at once. One whose read-ahead starts over does. */
static inline bool rondo_flow_will_answer(const struct rondo_flow *flow)
{
	return flow->prompted || flow->shuffled ||
	       (!flow->write && 4 * flow->ask_sectors <= flow->earlier_sectors);
}

/* Whether the latest request of @flow needs a visit of its own. */
static inline bool rondo_flow_seeks(const struct rondo_flow *flow)
{
	return !flow || (flow->outstanding == 1 && flow->asks == 1);
}

#endif
