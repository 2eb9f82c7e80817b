/* SPDX-License-Identifier: GPL-2.0 */
/* What a request is owed: its class, its deadline, its account and its part of the tags. */
#ifndef RONDO_CORE_CLAIM_H
#define RONDO_CORE_CLAIM_H

#include "../who/client.h"
#include "../who/flow.h"
#include "account.h"
#include "reservation.h"

/* Who asks for a tag, as far as can be told before there is a request. */
enum rondo_claimant {
	RONDO_TAG_COSTLY,	/* a stream whose miss costs more than the least */
	RONDO_TAG_STREAM,
	RONDO_TAG_RECORDER,	/* a stream that writes, and so asks in bursts */
	RONDO_TAG_SYNC,
	RONDO_TAG_LARGE,	/* perhaps a stream without a promise */
	RONDO_TAG_LARGE_WRITE,
	RONDO_TAG_BEHIND,	/* a cheap stream that has lost more than its last ask */
	RONDO_TAG_RECORDED,	/* writeback that is recognised as recorders' */
	RONDO_TAG_RECORDED_FLOOD,	/* the same, in requests of megabytes */
	RONDO_TAG_BACKGROUND,
	RONDO_TAG_FLOOD,	/* likewise */
	RONDO_CLAIMANTS
};

#define RONDO_WRITEBACK_BITS	5

/* A stream that has gained this much since its last pause is only filling its buffer. */
#define RONDO_FILLED_NS		(4 * RONDO_SECOND)

struct rondo_claims {
	/* The caller keeps these up to date. */
	s64 round_ns;
	bool rationed;		/* the policy limits discrete requests, so greedy ones stay such */
	bool crowded;		/* promised streams take over half of the disk, or all the slack */
	u32 discrete;		/* requests that are waiting or in the drive */
	bool swamped;		/* more of them wait than a disk serves in a round */

	struct rondo_flows flows;
	struct rondo_clients clients;
	struct rondo_accounts accounts;
	struct rondo_account of_flow[RONDO_FLOWS], of_client[RONDO_CLIENTS], rest;
	struct rondo_account writeback[1 << RONDO_WRITEBACK_BITS];	/* by cgroup */
};

struct rondo_census {
	u32 promised, recognised;
	u32 starving;		/* of the recognised ones */
	u64 rate;		/* theirs, in bytes a second */
};

#define rondo_account_of(claims, which)	(&(claims)->of_flow[(which) - (claims)->flows.flow])

static inline bool rondo_is_realtime(const struct rondo_request *rq)
{
	return (rq->flags & (RONDO_REALTIME | RONDO_NO_DATA)) == RONDO_REALTIME;
}

static inline bool rondo_is_tagged(const struct rondo_request *rq)
{
	return rq->reservation || rondo_is_realtime(rq);
}

/* @claims must be zeroed. */
void rondo_claims_init(struct rondo_claims *claims);

/* A request arrives, with its transfer_ns set; takes in @part; is done. */
void rondo_claim(struct rondo_claims *claims, struct rondo_request *rq);
void rondo_claim_grown(struct rondo_claims *claims, struct rondo_request *rq,
		       const struct rondo_request *part);
void rondo_claim_end(struct rondo_claims *claims, struct rondo_request *rq, s64 now_ns);

/* @rq, which is a scattered request, may be no greedy client's after all. */
void rondo_claim_acquit(struct rondo_claims *claims, struct rondo_request *rq);

/* Gives @rq its cost, rank and deadline, if it is promised one. A miss stretches the next. */
bool rondo_promise(struct rondo_claims *claims, struct rondo_request *rq, bool greedy);
void rondo_stretch(const struct rondo_request *rq, s64 round_ns);

/* Which share of the tags @rq may use. With NULL for @claims it is a guess, and needs no lock. */
enum rondo_claimant rondo_claimant_of(const struct rondo_claims *claims,
				      const struct rondo_request *rq);

/* The same, given the flow that expects @rq. */
enum rondo_claimant rondo_claimant_in(const struct rondo_claims *claims,
				      const struct rondo_request *rq,
				      const struct rondo_flow *flow);

/* How many of @tags a claimant may hold. */
u32 rondo_tag_limit(u32 tags, enum rondo_claimant claimant, bool streams_present);

/* What a miss costs at an RT level. */
u32 rondo_level_cost(u8 level);

/* Counts the streams. It takes time: not for the I/O path. */
struct rondo_census rondo_count_streams(const struct rondo_claims *claims, s64 now_ns);

#endif
