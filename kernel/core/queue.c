// SPDX-License-Identifier: GPL-2.0
/*
 * The order by sector is a treap: a search tree that a random heap key keeps
 * balanced. The kernel's rbtree is not available to the simulator and the tests.
 */
#include "queue.h"

void rondo_queue_init(struct rondo_queue *queue)
{
	queue->root = NULL;
	queue->count = 0;
	queue->shuffle = 1;
	rondo_list_init(&queue->by_age);
}

/* Returns the pointer through which the tree reaches @rq. */
static struct rondo_request **slot_of(struct rondo_request *rq)
{
	if (!rq->parent)
		return &rq->queue->root;
	return &rq->parent->child[rq->parent->child[1] == rq];
}

/* Lifts @rq above its parent and keeps the order by sector. */
static void lift(struct rondo_request *rq)
{
	struct rondo_request *parent = rq->parent;
	int side = parent->child[1] == rq;
	struct rondo_request *inner = rq->child[!side];

	*slot_of(parent) = rq;
	rq->parent = parent->parent;
	rq->child[!side] = parent;
	parent->parent = rq;
	parent->child[side] = inner;
	if (inner)
		inner->parent = parent;
}

static void tree_add(struct rondo_request *rq)
{
	struct rondo_request **slot = &rq->queue->root;

	rq->parent = NULL;
	rq->child[0] = NULL;
	rq->child[1] = NULL;
	while (*slot) {
		rq->parent = *slot;
		slot = &rq->parent->child[rq->sector >= rq->parent->sector];
	}
	*slot = rq;
	while (rq->parent && rq->heap_key > rq->parent->heap_key)
		lift(rq);
}

static void tree_remove(struct rondo_request *rq)
{
	struct rondo_request *heir;

	while (rq->child[0] && rq->child[1])
		lift(rq->child[rq->child[1]->heap_key > rq->child[0]->heap_key]);
	heir = rq->child[!rq->child[0]];
	*slot_of(rq) = heir;
	if (heir)
		heir->parent = rq->parent;
}

void rondo_queue_add(struct rondo_queue *queue, struct rondo_request *rq)
{
	/* Marsaglia's xorshift. */
	queue->shuffle ^= queue->shuffle << 13;
	queue->shuffle ^= queue->shuffle >> 17;
	queue->shuffle ^= queue->shuffle << 5;

	rq->heap_key = queue->shuffle;
	rq->queue = queue;
	tree_add(rq);
	rondo_list_add(&queue->by_age, &rq->by_age);
	queue->count++;
}

void rondo_queue_remove(struct rondo_request *rq)
{
	tree_remove(rq);
	rondo_list_remove(&rq->by_age);
	rq->queue->count--;
	rq->queue = NULL;
}

void rondo_queue_reposition(struct rondo_request *rq, u64 sector)
{
	tree_remove(rq);
	rq->sector = sector;
	tree_add(rq);
}

static struct rondo_request *search(const struct rondo_queue *queue, u64 sector, bool before)
{
	struct rondo_request *rq = queue->root, *found = NULL;

	while (rq) {
		bool is_before = rq->sector < sector;

		if (is_before == before)
			found = rq;
		rq = rq->child[is_before];
	}
	return found;
}

struct rondo_request *rondo_queue_from(const struct rondo_queue *queue, u64 sector)
{
	return search(queue, sector, false);
}

struct rondo_request *rondo_queue_before(const struct rondo_queue *queue, u64 sector)
{
	return search(queue, sector, true);
}

struct rondo_request *rondo_queue_ahead(const struct rondo_queue *queue, u64 sector)
{
	struct rondo_request *rq = rondo_queue_from(queue, sector);

	return rq ? rq : rondo_queue_from(queue, 0);
}

struct rondo_request *rondo_queue_after(const struct rondo_request *rq)
{
	struct rondo_request *next = rq->child[1];

	if (next) {
		while (next->child[0])
			next = next->child[0];
		return next;
	}
	while (rq->parent && rq->parent->child[1] == rq)
		rq = rq->parent;
	return rq->parent ? rq->parent : rondo_queue_from(rq->queue, 0);
}
