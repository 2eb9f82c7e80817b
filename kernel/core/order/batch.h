/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A gated batch: a fixed set of waiting requests, served in one sweep. They stay
 * in their queues, and drop out of the batch when they leave those.
 */
#ifndef RONDO_CORE_BATCH_H
#define RONDO_CORE_BATCH_H

#include "../base/request.h"

/* Bounds the sorting, which runs under the lock. No disk serves more in a round. */
#define RONDO_BATCH_MAX	256

static inline bool rondo_is_batched(const struct rondo_request *rq)
{
	return !rondo_list_empty(&rq->in_batch);
}

static inline struct rondo_request *rondo_batch_entry(const struct rondo_link *batch,
						      const struct rondo_link *link)
{
	return link == batch ? NULL : rondo_entry(link, struct rondo_request, in_batch);
}

static inline struct rondo_request *rondo_batch_first(const struct rondo_link *batch)
{
	return rondo_batch_entry(batch, batch->next);
}

static inline struct rondo_request *rondo_batch_after(const struct rondo_link *batch,
						      const struct rondo_request *rq)
{
	return rondo_batch_entry(batch, rq->in_batch.next);
}

/* Adds @rq in order of rising sectors. */
void rondo_batch_add(struct rondo_link *batch, struct rondo_request *rq);

/* Turns the batch round if its far end is nearer to @head. */
void rondo_batch_aim(struct rondo_link *batch, u64 head);

void rondo_batch_clear(struct rondo_link *batch);

#endif
