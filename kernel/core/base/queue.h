/* SPDX-License-Identifier: GPL-2.0 */
/* A set of waiting requests, ordered both by sector and by age. */
#ifndef RONDO_CORE_QUEUE_H
#define RONDO_CORE_QUEUE_H

#include "request.h"

struct rondo_queue {
	struct rondo_tree by_sector;
	struct rondo_link by_age;
	u32 count;
};

static inline void rondo_queue_add(struct rondo_queue *queue, struct rondo_request *rq)
{
	rq->queue = queue;
	rondo_tree_add(&queue->by_sector, &rq->by_sector, rq->sector);
	rondo_list_add(&queue->by_age, &rq->by_age);
	queue->count++;
}

static inline void rondo_queue_remove(struct rondo_request *rq)
{
	rondo_tree_remove(&rq->queue->by_sector, &rq->by_sector);
	rondo_list_remove(&rq->by_age);
	rq->queue->count--;
	rq->queue = NULL;
}

/* The last request @before @sector, or else the first from @sector on; or NULL. */
static inline struct rondo_request *rondo_queue_find(const struct rondo_queue *queue, u64 sector,
						     bool before)
{
	struct rondo_node *node = rondo_tree_find(&queue->by_sector, sector, before);

	return node ? rondo_entry(node, struct rondo_request, by_sector) : NULL;
}

/* These two wrap round at the end of the disk, as a circular sweep does. */
static inline struct rondo_request *rondo_queue_ahead(const struct rondo_queue *queue, u64 sector)
{
	return rondo_queue_find(queue, sector, false) ?: rondo_queue_find(queue, 0, false);
}

static inline struct rondo_request *rondo_queue_after(const struct rondo_request *rq)
{
	struct rondo_node *node = rondo_tree_next(&rq->by_sector);

	return node ? rondo_entry(node, struct rondo_request, by_sector) :
		      rondo_queue_find(rq->queue, 0, false);
}

/* Which of two requests, or NULLs, such a sweep comes to first. What is behind it is furthest. */
static inline struct rondo_request *rondo_nearer(struct rondo_request *a, struct rondo_request *b,
						 u64 sector)
{
	return b && (!a || b->sector - sector < a->sector - sector) ? b : a;
}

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
