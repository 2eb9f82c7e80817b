/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Follows sequential readers and writers, to find a stream's pace and to tell
 * bulk work from small I/O. Neither needs a tag or a thread of its own.
 *
 * Requests that arrive together are one "ask". An ask that follows on the heels
 * of a completion is "prompted": its owner was waiting for us, so its timing
 * shows our delay and not its own rate. The pace is therefore measured only
 * between unprompted asks. Holding a stream up can then never make it look
 * slower and so earn it still later deadlines.
 */
#ifndef RONDO_CORE_FLOW_H
#define RONDO_CORE_FLOW_H

#include "request.h"

/* Requests this close together, with no completion between them, are one ask. */
#define RONDO_ASK_NS		(2 * RONDO_MS)

#define RONDO_FLOW_BITS		10
#define RONDO_FLOWS		(1 << RONDO_FLOW_BITS)

struct rondo_flow {
	struct rondo_link by_sector;	/* in the bucket of next_sector */
	struct rondo_link idle;		/* free for reuse while nothing is outstanding */
	u64 next_sector;
	u32 owner;
	u32 outstanding;
	u32 run_sectors;	/* read or written without a pause */
	u32 asks;		/* since unprompted_ns */
	u32 ask_sectors;	/* size of the latest ask */
	s64 asked_ns, unprompted_ns, done_ns;
	s64 admitted_ns;	/* when the latest ask began, or last got a tag that it awaited */
	s64 pace_ns;		/* time between asks; 0 until known */
	s64 guess_ns;		/* stands in for it after a jump */
	s64 stretch_ns;		/* see rondo_flow_stretch() */
	s64 think_ns;		/* from a completion to the ask that it prompted */
	bool write;
	bool prompted;		/* the latest ask */
	bool warm;		/* past its first burst, which only fills a buffer */
};

struct rondo_flows {
	struct rondo_flow flow[RONDO_FLOWS];
	struct rondo_link bucket[RONDO_FLOWS];
	struct rondo_flow *latest[RONDO_FLOWS];	/* by owner */
	struct rondo_link idle;
};

void rondo_flows_init(struct rondo_flows *flows);

/* Sets rq->flow, to NULL if every flow is busy. */
void rondo_flow_join(struct rondo_flows *flows, struct rondo_request *rq);

/* @rq has grown by @sectors. */
void rondo_flow_grown(struct rondo_flows *flows, struct rondo_request *rq, u32 sectors);

void rondo_flow_leave(struct rondo_flows *flows, struct rondo_request *rq, s64 now_ns);

bool rondo_flow_is_bulk(const struct rondo_flow *flow);

/* Whether the latest request of @flow needs a visit of its own. */
static inline bool rondo_flow_seeks(const struct rondo_flow *flow)
{
	return !flow || (flow->outstanding == 1 && flow->asks == 1);
}

/* Sets the deadline and the release time of a continuous request. */
void rondo_flow_date(struct rondo_request *rq, s64 round_ns);

/* For a stream that has missed a deadline, or that reads ahead on a crowded disk. */
void rondo_flow_stretch(const struct rondo_request *rq, s64 round_ns);

/* How much a stream that is behind may read in one go. */
u64 rondo_flow_catch_up_sectors(const struct rondo_flow *flow);

/* How many streams have asked for data since @since_ns. Takes time: not for the I/O path. */
u32 rondo_flows_active(const struct rondo_flows *flows, s64 since_ns);

#endif
