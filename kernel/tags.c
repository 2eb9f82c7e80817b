// SPDX-License-Identifier: GPL-2.0
/*
 * Keeps scheduler tags for streams. A request that waits for a tag is invisible
 * to the elevator, so others must not be able to take them all.
 */
#include <linux/hash.h>
#include <linux/ioprio.h>
#include <linux/module.h>
#include <linux/sbitmap.h>

#include "elevator.h"

/* Tags stay reserved this long after a stream's last request. */
#define STREAMS_LINGER	(15 * HZ)

/* A hint is a thread's id above a claimant. */
#define CLAIMANT_BITS	4

static bool shallow_depth_is_per_word __ro_after_init;

/*
 * shallow_depth limits each word of the bitmap in 6.1, and the whole of it in
 * 6.17 and in Debian's 6.12. Its type is the same, so try it out on two words.
 */
int __init rondo_tags_probe(void)
{
	const unsigned int word_shift = 2, limit = 2;
	struct sbitmap_queue *bitmap = kzalloc(sizeof(*bitmap), GFP_KERNEL);
	unsigned int granted = 0;
	int error;

	if (!bitmap)
		return -ENOMEM;
	error = sbitmap_queue_init_node(bitmap, 2 << word_shift, word_shift, false, GFP_KERNEL,
					NUMA_NO_NODE);
	if (!error) {
		sbitmap_queue_min_shallow_depth(bitmap, 1);
		while (sbitmap_queue_get_shallow(bitmap, limit) >= 0)
			granted++;
		shallow_depth_is_per_word = granted > limit;
		sbitmap_queue_free(bitmap);
	}
	kfree(bitmap);
	return error;
}

static u32 *hint_slot(struct rondo_disk *disk)
{
	return &disk->hint[hash_32(current->pid, RONDO_HINT_BITS)];
}

/*
 * limit_depth() is not handed the bio, and the thread's own priority is not the
 * whole truth: AIO, io_uring and cgroups set one for each bio. But the same
 * thread has just offered that bio for merging, so leave a note then. A wrong
 * or lost note only lets one request take a tag from the wrong share.
 */
void rondo_tags_hint(struct rondo_disk *disk, enum rondo_claimant claimant)
{
	WRITE_ONCE(*hint_slot(disk), current->pid << CLAIMANT_BITS | claimant);
	if (claimant <= RONDO_TAG_RECORDER)
		WRITE_ONCE(disk->streams_until, jiffies + STREAMS_LINGER);
}

static enum rondo_claimant current_claimant(struct rondo_disk *disk, blk_opf_t opf)
{
	u32 hint = READ_ONCE(*hint_slot(disk));

	if (hint >> CLAIMANT_BITS == current->pid)
		return hint & (BIT(CLAIMANT_BITS) - 1);
	if (IOPRIO_PRIO_CLASS(get_current_ioprio()) == IOPRIO_CLASS_RT)
		return RONDO_TAG_STREAM;
	return op_is_sync(opf) ? RONDO_TAG_SYNC : RONDO_TAG_BACKGROUND;
}

/* A limit confines a claimant to the lowest tags, which others may hold. Its share needs some. */
static bool is_shut_out(const struct rondo_disk *disk, enum rondo_claimant claimant, u32 tags,
			bool streams)
{
	/* Like the hints, these may be stale. */
	u32 own = data_race(rondo_arms_tags_held(&disk->arms, claimant)), others = 0, share;
	enum rondo_claimant other;

	if (claimant != RONDO_TAG_STREAM)
		return claimant >= RONDO_TAG_SYNC &&
		       own < min(tags / 32, rondo_tag_limit(tags, claimant, streams));
	/*
	 * The first streams need some too, while others still hold what they took before them.
	 * One that sleeps for a tag is woken only in its turn among all who do.
	 */
	for (other = RONDO_TAG_SYNC; other < RONDO_CLAIMANTS; other++)
		others += data_race(rondo_arms_tags_held(&disk->arms, other)); /* as above */
	share = rondo_tag_limit(tags, RONDO_TAG_SYNC, streams);
	return others > share && own + share < rondo_tag_limit(tags, claimant, streams);
}

/*
 * Some kernels have not chosen the hardware queue yet, and no type shows which. All of
 * a disk's queues have as many tags, so the first stands in: it is never unmapped.
 */
static void limit_depth(blk_opf_t opf, struct blk_mq_alloc_data *data)
{
	struct rondo_disk *disk = rondo_disk_of(data->q);
	const struct sbitmap *bitmap = &disk->first_hctx->sched_tags->bitmap_tags.sb;
	unsigned long left = READ_ONCE(disk->streams_until) - jiffies;
	/* A reservation's first request needs a tag too. */
	bool streams = (left && left <= STREAMS_LINGER) || data_race(disk->bookings.count);
	enum rondo_claimant claimant = current_claimant(disk, opf);
	u32 limit = rondo_tag_limit(bitmap->depth, claimant, streams);
	u32 most = UINT_MAX;

	/* The operator's limit is not for streams, whose tags are part of their promise. */
	if (claimant >= RONDO_TAG_SYNC && (op_is_write(opf) || !op_is_sync(opf)))
		most = rondo_async_depth(data->q);
	if (min(limit, most) >= bitmap->depth)
		return;
	/* Any tag, but only one: with no limit at all, io_uring takes a whole batch. */
	if (is_shut_out(disk, claimant, bitmap->depth, streams))
		limit = bitmap->depth;
	limit = min(limit, most);
	/* Lowering nr_requests keeps the size of a word, which may then exceed the depth. */
	if (shallow_depth_is_per_word)
		limit = max(limit * min(1U << bitmap->shift, bitmap->depth) / bitmap->depth, 1U);
	data->shallow_depth = limit;
}

#ifdef RONDO_FAULT_INJECTION
static bool inject_no_hctx;
module_param(inject_no_hctx, bool, 0600);
MODULE_PARM_DESC(inject_no_hctx, "Limit tags as on a kernel that has not yet set data->hctx.");
#else
#define inject_no_hctx	false
#endif

/* Called from __blk_mq_alloc_requests(), in the submitter's context. */
void rondo_limit_depth(blk_opf_t opf, struct blk_mq_alloc_data *data)
{
	if (inject_no_hctx) {
		struct blk_mq_alloc_data early = { .q = data->q };

		limit_depth(opf, &early);
		data->shallow_depth = early.shallow_depth;
	} else {
		limit_depth(opf, data);
	}
}

/* Called when nr_requests is written: for each hardware queue, and from 6.17 for all at once. */
void rondo_hctx_depth_updated(struct blk_mq_hw_ctx *hctx)
{
	/* Wake a waiter for every freed tag: it may be a stream, and the tag its only one. */
	sbitmap_queue_min_shallow_depth(&hctx->sched_tags->bitmap_tags, 1);
}

void rondo_depth_updated(struct request_queue *q)
{
	struct blk_mq_hw_ctx *hctx;
	unsigned long i;

	queue_for_each_hw_ctx(q, hctx, i)
		rondo_hctx_depth_updated(hctx);
}

/* Called after init_sched(). Changing the number of hardware queues makes a new elevator. */
int rondo_init_hctx(struct blk_mq_hw_ctx *hctx, unsigned int index)
{
	if (!index)
		rondo_disk_of(hctx->queue)->first_hctx = hctx;
	rondo_hctx_depth_updated(hctx);
	return 0;
}
