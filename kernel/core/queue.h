/* SPDX-License-Identifier: GPL-2.0 */
/* A set of waiting requests, ordered both by sector and by age. */
#ifndef RONDO_CORE_QUEUE_H
#define RONDO_CORE_QUEUE_H

#include "request.h"

struct rondo_queue {
	struct rondo_request *root;
	struct rondo_link by_age;
	u32 count;
	u32 shuffle;
};

void rondo_queue_init(struct rondo_queue *queue);
void rondo_queue_add(struct rondo_queue *queue, struct rondo_request *rq);
void rondo_queue_remove(struct rondo_request *rq);

/* Moves a waiting request to another start sector; it keeps its age. */
void rondo_queue_reposition(struct rondo_request *rq, u64 sector);

/* The first request at or after @sector, and the last one before it; or NULL. */
struct rondo_request *rondo_queue_from(const struct rondo_queue *queue, u64 sector);
struct rondo_request *rondo_queue_before(const struct rondo_queue *queue, u64 sector);

/* These two wrap round at the end of the disk, as a circular sweep does. */
struct rondo_request *rondo_queue_ahead(const struct rondo_queue *queue, u64 sector);
struct rondo_request *rondo_queue_after(const struct rondo_request *rq);

static inline struct rondo_request *rondo_queue_oldest(const struct rondo_queue *queue)
{
	return queue->count ? rondo_entry(queue->by_age.next, struct rondo_request, by_age) : NULL;
}

/* Visits the requests on a list by age; the body must leave the list alone. */
#define rondo_for_each(rq, head)						\
	for (rq = rondo_entry((head)->next, struct rondo_request, by_age);	\
	     &rq->by_age != (head);						\
	     rq = rondo_entry(rq->by_age.next, struct rondo_request, by_age))

#endif
