/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Tells those who ask little from those who take all that they are given.
 *
 * A greedy client answers each completion with another request, so a client is
 * such a chain, and not a thread. It passes to another thread of its family, as in
 * a pool or a scan with a process for each file. A request that answers no
 * completion is somebody else's, even if it comes from a greedy client's thread.
 * So is one of two that seem to answer the same completion.
 */
#ifndef RONDO_CORE_CLIENT_H
#define RONDO_CORE_CLIENT_H

#include "../base/request.h"

#define RONDO_CLIENTS		512
#define RONDO_OWNER_BITS	11

struct rondo_client {
	struct rondo_link by_done;
	s64 done_ns;
	s64 think_ns;		/* from a completion to the request that it prompted */
	s64 waited_ns;		/* for its seeks, less its pauses */
	s64 spaced_ns;		/* when its unprompted requests would be over, if evenly spaced */
	struct rondo_request *taker;	/* its latest request, if that came from a new thread */
	u32 owner, former;	/* its thread, and the one before if it had stayed with that */
	u32 family, first_family;	/* a process that lives long founds one of its own */
	u32 outstanding;
	u32 unanswered;		/* completions */
	bool floods;		/* it has outrun the disk, and its backlog has not cleared */
	u8 stayed;		/* requests since it last changed threads */
};

struct rondo_clients {
	struct rondo_client client[RONDO_CLIENTS];
	struct rondo_client *latest[1 << RONDO_OWNER_BITS];	/* by owner */
	struct rondo_link by_done;
};

/* @clients must be zeroed. */
void rondo_clients_init(struct rondo_clients *clients);

/*
 * Sets rq->client, unless all are busy, and rq->rival. Returns whether @rq is a greedy one's.
 * @runs_on says that it continues a long transfer; @crowd, how many small requests wait.
 */
bool rondo_client_join(struct rondo_clients *clients, struct rondo_request *rq, bool runs_on,
		       u32 crowd);

void rondo_client_leave(struct rondo_clients *clients, struct rondo_request *rq, s64 now_ns);

#endif
