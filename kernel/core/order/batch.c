// SPDX-License-Identifier: GPL-2.0
#include "batch.h"

void rondo_batch_add(struct rondo_link *batch, struct rondo_request *rq)
{
	struct rondo_link *place = batch;

	while (place->prev != batch && rondo_batch_entry(batch, place->prev)->sector > rq->sector)
		place = place->prev;
	rondo_list_add(place, &rq->in_batch);
}

void rondo_batch_aim(struct rondo_link *batch, u64 head)
{
	struct rondo_request *low = rondo_batch_first(batch), *rq, *next;
	struct rondo_request *high = rondo_batch_entry(batch, batch->prev);
	struct rondo_link *place = NULL;
	u64 end = 0;

	if (!low || head <= low->sector + (high->sector - low->sector) / 2)
		return;
	/* Contiguous requests keep their order: backwards, each would cost a turn. */
	for (rq = low; rq; rq = next) {
		next = rondo_batch_after(batch, rq);
		if (rq != low && rq->sector != end)
			place = batch->next;
		end = rondo_end(rq);
		/* The lowest run stays, and the others move in front of it. */
		if (!place)
			continue;
		rondo_list_remove(&rq->in_batch);
		rondo_list_add(place, &rq->in_batch);
	}
}

void rondo_batch_clear(struct rondo_link *batch)
{
	while (!rondo_list_empty(batch))
		rondo_list_remove(batch->next);
}
