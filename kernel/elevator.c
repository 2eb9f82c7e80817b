// SPDX-License-Identifier: GPL-2.0
/*
 * Rondo's blk-mq hooks. They translate requests for the core, which makes every
 * decision; core/rondo.h explains the scheduler.
 */
#define pr_fmt(fmt) "rondo: " fmt

#include <linux/blk-cgroup.h>
#include <linux/cgroup.h>
#include <linux/ioprio.h>
#include <linux/module.h>
#include <linux/sched/mm.h>
#include <linux/slab.h>
#include <trace/events/block.h>

#include "elevator.h"

#define CREATE_TRACE_POINTS
#include "trace.h"

/* Enough for a shell and a wrapper between a server and what it starts for each file. */
#define RONDO_ANCESTORS	3

static struct kmem_cache *rondo_io_cache;

/* Fills in what the core wants to know about the request that @bio begins, but for the time. */
static void rondo_describe(struct rondo_request *rq, struct request_queue *q, struct bio *bio)
{
	blk_opf_t opf = bio->bi_opf;

	rq->sector = bio->bi_iter.bi_sector;
	rq->sectors = bio_sectors(bio);
	rq->owner = current->pid;
	if (op_is_write(opf))
		rq->flags |= RONDO_WRITE;
	if (!op_is_sync(opf)) {
		rq->flags |= RONDO_ASYNC;
		/* Writeback moves between workers, so its cgroup stands for it. */
		rq->owner = hash_ptr(bio_blkcg_css(bio), 31) | BIT(31);
	}
	if (opf & (REQ_META | REQ_PRIO))
		rq->flags |= RONDO_META;
	if (opf & REQ_RAHEAD)
		rq->flags |= RONDO_AHEAD;
	if (bio_op(bio) != REQ_OP_READ && bio_op(bio) != REQ_OP_WRITE)
		rq->flags |= RONDO_NO_DATA;
	if (rq->sectors >= queue_max_sectors(q))
		rq->flags |= RONDO_FULL_SIZE;

	switch (IOPRIO_PRIO_CLASS(bio->bi_ioprio)) {
	case IOPRIO_CLASS_RT:
		rq->flags |= RONDO_REALTIME;
		/* Later kernels keep hints above the level. */
		rq->level = IOPRIO_PRIO_DATA(bio->bi_ioprio) % IOPRIO_NR_LEVELS;
		break;
	case IOPRIO_CLASS_IDLE:
		rq->flags |= RONDO_IDLE;
		break;
	}
}

/*
 * A process's threads are a family, and its young descendants another, so that the programs
 * which a server starts are not taken for its own threads. Kernel threads are family 0.
 */
static void rondo_find_family(struct rondo_request *rq, s64 now_ns)
{
	const struct task_struct *task = current->group_leader;
	unsigned int steps = RONDO_ANCESTORS;

	/* Neither of these joins a client. */
	if (current->flags & PF_KTHREAD || rq->flags & (RONDO_ASYNC | RONDO_REALTIME))
		return;
	rcu_read_lock();
	while (steps-- && now_ns - (s64)task->start_time < NSEC_PER_SEC && pid_alive(task))
		task = rcu_dereference(task->real_parent)->group_leader;
	rq->family = 2 * task->tgid + (task != current->group_leader);
	rcu_read_unlock();
}

/* The queue's depth, size and flags can change at any time, and nobody tells the elevator. */
static void rondo_watch_device(struct rondo_disk *disk)
{
	struct request_queue *q = disk->q;
	u32 depth = READ_ONCE(q->queue_depth) ?: q->tag_set->queue_depth * q->nr_hw_queues;

	rondo_arms_set_device(&disk->arms, q->disk ? get_capacity(q->disk) : 0, depth,
			      READ_ONCE(q->nr_requests));
	rondo_ask_for_stamps(q);
	disk->device_seen = jiffies;
}

bool rondo_mark_ready(struct rondo_disk *disk)
{
	bool ready = rondo_arms_queued(&disk->arms) || !list_empty(&disk->bypass);

	lockdep_assert_held(&disk->lock);
	WRITE_ONCE(disk->ready, ready);
	return ready;
}

/* Without the reference, work could be queued after del_gendisk() has cancelled it. */
void rondo_kick(struct rondo_disk *disk)
{
	if (!percpu_ref_tryget(&disk->q->q_usage_counter))
		return;
	blk_mq_run_hw_queues(disk->q, true);
	percpu_ref_put(&disk->q->q_usage_counter);
}

static enum hrtimer_restart rondo_timer_fired(struct hrtimer *timer)
{
	struct rondo_disk *disk = container_of(timer, struct rondo_disk, timer);
	unsigned long flags;
	bool ready;

	spin_lock_irqsave(&disk->lock, flags);
	ready = rondo_mark_ready(disk);
	spin_unlock_irqrestore(&disk->lock, flags);
	if (ready)
		rondo_kick(disk);
	return HRTIMER_NORESTART;
}

/* Called from blk_mq_submit_bio(), in the submitter's context, before it asks for a tag. */
static bool rondo_bio_merge(struct request_queue *q, struct bio *bio, unsigned int nr_segs)
{
	struct rondo_disk *disk = rondo_disk_of(q);
	struct rondo_request part = { }, *candidate = NULL;
	struct rondo_sched *core;
	bool merged = false;
	unsigned long flags;

	rondo_describe(&part, q, bio);
	core = rondo_arm_of(&disk->arms, &part);
	/* A stale answer costs one merge, or one tag from the wrong share. */
	if (!data_race(core->queued || disk->bookings.count)) {
		rondo_tags_hint(disk, rondo_claimant_of(NULL, &part));
		return false;
	}

	part.asked_ns = rondo_bio_submitted_ns(bio, ktime_get_ns());
	spin_lock_irqsave(&disk->lock, flags);
	rondo_bookings_match(disk, &part, bio);
	rondo_tags_hint(disk, rondo_claimant_of(&core->claims, &part));
	/* Discards merge without being adjacent, which the core could not follow. */
	if (!(part.flags & RONDO_NO_DATA))
		candidate = rondo_merge_candidate(core, &part);
	if (candidate) {
		struct request *rq = container_of(candidate, struct rondo_io, core)->rq;
		LIST_HEAD(one);

		list_add(&rq->queuelist, &one);
		merged = blk_bio_list_merge(q, &one, bio, nr_segs);
		list_del_init(&rq->queuelist);
		if (merged)
			rondo_merged(core, candidate, &part);
	}
	spin_unlock_irqrestore(&disk->lock, flags);
	return merged;
}

/* Called when a request is allocated. It may be freed again without ever being inserted. */
static void rondo_prepare_request(struct request *rq)
{
	rq->elv.priv[0] = NULL;
}

static struct rondo_io *rondo_io_of(const struct request *rq)
{
	return rondo_has_hooks(rq) ? rq->elv.priv[0] : NULL;
}

static void rondo_insert_one(struct rondo_disk *disk, struct request *rq, bool at_head)
{
	bool requeued = !rondo_has_hooks(rq) || rondo_io_of(rq);
	struct rondo_io *io = NULL;
	unsigned long flags;

	/* A plug is also flushed on the way into schedule(), so this must not sleep. */
	if (!requeued && rq->bio)
		io = kmem_cache_zalloc(rondo_io_cache, GFP_ATOMIC | __GFP_NOWARN);

	spin_lock_irqsave(&disk->lock, flags);
	if (io) {
		s64 now_ns = ktime_get_ns();

		rondo_describe(&io->core, rq->q, rq->bio);
		io->core.asked_ns = rondo_bio_submitted_ns(rq->bio, now_ns);
		rondo_find_family(&io->core, now_ns);
		io->core.sectors = blk_rq_sectors(rq);
		if (at_head)
			io->core.flags |= RONDO_AT_HEAD;
		io->rq = rq;
		rq->elv.priv[0] = io;
		rondo_bookings_match(disk, &io->core, rq->bio);
		/* The plug merges without asking, perhaps a read that must never fail. */
		if (rq->bio != rq->biotail)
			io->core.flags &= ~RONDO_EXPENDABLE;
		if (io->core.reservation)
			kobject_get(&rondo_booking_of(&io->core)->kobj);
		if (!time_in_range(jiffies, disk->device_seen, disk->device_seen))
			rondo_watch_device(disk);
		rondo_watchdog_arm(disk);
		rondo_insert(rondo_arm_of(&disk->arms, &io->core), &io->core, now_ns);
		rondo_tags_hint(disk, io->core.claimant);
		trace_rondo_insert(rondo_dev(disk), rq, &io->core);
	} else {
		disk->untracked += !requeued;
		list_add_tail(&rq->queuelist, &disk->bypass);
	}
	rondo_mark_ready(disk);
	spin_unlock_irqrestore(&disk->lock, flags);
}

/* Called from blk_mq_insert_request() and when a plug is flushed. The caller runs the queue. */
static void __maybe_unused rondo_insert_requests(struct blk_mq_hw_ctx *hctx,
						 struct list_head *list, bool at_head)
{
	struct request *rq, *next;

	list_for_each_entry_safe(rq, next, list, queuelist) {
		list_del_init(&rq->queuelist);
		trace_block_rq_insert(rq);
		rondo_insert_one(rondo_disk_of(hctx->queue), rq, at_head);
	}
}

/* After 6.1 the hook takes flags, of which at-head is the only one. */
static void __maybe_unused rondo_insert_flagged(struct blk_mq_hw_ctx *hctx,
						struct list_head *list, unsigned int flags)
{
	rondo_insert_requests(hctx, list, flags);
}

static struct request *rondo_ask_core(struct rondo_disk *disk)
{
	struct rondo_request *chosen;
	struct rondo_sched *core;
	struct request *rq;

	if (rondo_inject_faults(disk))
		return NULL;
	chosen = rondo_arms_dispatch(&disk->arms, ktime_get_ns());
	if (!chosen) {
		if (disk->arms.wake_ns != RONDO_NEVER)
			hrtimer_start(&disk->timer, disk->arms.wake_ns, HRTIMER_MODE_ABS);
		return NULL;
	}
	core = rondo_arm_of(&disk->arms, chosen);
	rondo_watchdog_note(&disk->watchdog[core->index], chosen);
	rq = container_of(chosen, struct rondo_io, core)->rq;
	trace_rondo_dispatch(rondo_dev(disk), rq, chosen, core);
	rondo_trace_terms(rondo_dev(disk), rq, chosen, core);
	return rq;
}

static struct request *rondo_take_next(struct rondo_disk *disk)
{
	unsigned long flags;
	struct request *rq;

	spin_lock_irqsave(&disk->lock, flags);
	rq = list_first_entry_or_null(&disk->bypass, struct request, queuelist);
	if (rq)
		list_del_init(&rq->queuelist);
	else
		rq = rondo_ask_core(disk);

	if (rq) {
		rq->rq_flags |= RQF_STARTED;
		rondo_mark_ready(disk);
	} else {
		/* Claim no work while holding back, or the block layer polls every 3 ms. */
		WRITE_ONCE(disk->ready, false);
	}
	spin_unlock_irqrestore(&disk->lock, flags);
	return rq;
}

/* Called from __blk_mq_do_dispatch_sched(). The request may be for another hardware queue. */
static struct request *rondo_dispatch_request(struct blk_mq_hw_ctx *hctx)
{
	struct request *rq;

	while ((rq = rondo_take_next(rondo_disk_of(hctx->queue)))) {
		const struct rondo_io *io = rondo_io_of(rq);

		if (!io || io->core.reason != RONDO_WHY_HOPELESS)
			break;
		rq->rq_flags |= RQF_QUIET;
		blk_mq_end_request(rq, BLK_STS_TIMEOUT);
	}
	return rq;
}

static bool rondo_has_work(struct blk_mq_hw_ctx *hctx)
{
	return READ_ONCE(rondo_disk_of(hctx->queue)->ready);
}

/*
 * Called from blk_mq_requeue_request(). The request comes back through insertion,
 * or goes straight to the driver again; either way it is finished only once.
 */
static void rondo_requeue_request(struct request *rq)
{
	struct rondo_disk *disk = rondo_disk_of(rq->q);
	struct rondo_io *io = rondo_io_of(rq);
	unsigned long flags;

	if (!io)
		return;
	spin_lock_irqsave(&disk->lock, flags);
	rondo_requeue(rondo_arm_of(&disk->arms, &io->core), &io->core, ktime_get_ns());
	rondo_mark_ready(disk);
	spin_unlock_irqrestore(&disk->lock, flags);
}

/* Called in any context when a request ends. It still holds the queue, so the elevator lives. */
static void rondo_finish_request(struct request *rq)
{
	struct rondo_disk *disk = rondo_disk_of(rq->q);
	struct rondo_io *io = rondo_io_of(rq);
	unsigned long flags;
	bool ready;
	s64 now_ns;

	if (!io)
		return;
	rq->elv.priv[0] = NULL;

	spin_lock_irqsave(&disk->lock, flags);
	now_ns = ktime_get_ns();
	rondo_complete(rondo_arm_of(&disk->arms, &io->core), &io->core, now_ns);
	trace_rondo_complete(rondo_dev(disk), rq, &io->core, now_ns);
	ready = rondo_mark_ready(disk);
	spin_unlock_irqrestore(&disk->lock, flags);

	if (io->core.reservation)
		kobject_put(&rondo_booking_of(&io->core)->kobj);
	kmem_cache_free(rondo_io_cache, io);
	if (ready)
		blk_mq_run_hw_queues(rq->q, true);
}

static void rondo_observe(struct rondo_order *order, enum rondo_event event,
			  const struct rondo_request *rq, s64 now_ns)
{
	struct request *request = rq ? container_of(rq, struct rondo_io, core)->rq : NULL;
	struct rondo_sched *core = container_of(order, struct rondo_sched, order);
	dev_t dev = rondo_dev(container_of(core - core->index, struct rondo_disk, arm[0]));

	switch (event) {
	case RONDO_EVENT_PLAN:
		trace_rondo_plan(dev, core, now_ns);
		break;
	case RONDO_EVENT_GIVE_UP:
		trace_rondo_give_up(dev, request, rq);
		break;
	case RONDO_EVENT_DEMOTE:
		trace_rondo_demote(dev, request, rq);
		break;
	case RONDO_EVENT_UNDO:
		trace_rondo_undo(dev, request, rq);
		break;
	case RONDO_EVENT_DEFER:
		trace_rondo_defer(dev, request, rq);
		break;
	case RONDO_EVENT_STREAM:
		trace_rondo_stream(dev, rq, rondo_stream_id(core, rq));
		break;
	case RONDO_EVENT_ROUND:
		trace_rondo_round(dev, core);
		break;
	}
}

static bool rondo_refuses(struct request_queue *q)
{
	if (!blk_queue_is_zoned(q))
		return false;
	pr_err("%s is zoned, and Rondo does not keep its write order: use mq-deadline\n",
	       q->disk ? q->disk->disk_name : "this disk");
	return true;
}

/* Sets the first sector of each actuator, and returns how many there are. */
static u32 rondo_find_arms(struct request_queue *q, u64 *first)
{
	const struct blk_independent_access_ranges *ranges = q->disk ? q->disk->ia_ranges : NULL;
	u32 i;

	first[0] = 0;
	if (!ranges || ranges->nr_ia_ranges > RONDO_ARMS_MAX)
		return 1;
	/* The block layer has sorted them, and checked that they cover the disk. */
	for (i = 1; i < ranges->nr_ia_ranges; i++)
		first[i] = ranges->ia_range[i].sector;
	return i;
}

static struct rondo_disk *rondo_alloc_disk(struct request_queue *q)
{
	u64 first[RONDO_ARMS_MAX];
	u32 arms = rondo_find_arms(q, first);
	/* The queue may be frozen, and then reclaim must not wait for I/O to it. */
	unsigned int noio = memalloc_noio_save();
	struct rondo_disk *disk = kvzalloc(struct_size(disk, arm, arms), GFP_KERNEL);

	memalloc_noio_restore(noio);
	if (!disk)
		return NULL;
	disk->q = q;
	disk->arms = (struct rondo_arms) { disk->arm, arms };
	rondo_arms_init(&disk->arms, first, ktime_get_ns());
	spin_lock_init(&disk->lock);
	INIT_LIST_HEAD(&disk->bypass);
	rondo_timer_setup(&disk->timer, rondo_timer_fired);
	rondo_watchdog_init(disk);
	rondo_bookings_init(disk);
	return disk;
}

/* The disk may never have been attached. Ending its reservations takes sysfs's locks. */
static void rondo_free_disk(void *data)
{
	rondo_bookings_exit(data);
	kvfree(data);
}

static void rondo_attach(struct rondo_disk *disk, struct elevator_queue *eq)
{
	struct request_queue *q = disk->q;
	struct rondo_sched *core;

	disk->streams_until = jiffies;
	rondo_watch_device(disk);
	rondo_for_each_arm(core, &disk->arms)
		core->order.observer = rondo_observe;

	eq->elevator_data = disk;
	q->elevator = eq;
	blk_queue_flag_set(QUEUE_FLAG_SQ_SCHED, q);
	rondo_reset_async_depth(q);
	/* It would take our deliberate delays for congestion, and starve recorders. */
	rondo_allow_wbt(q, false);
}

/*
 * init_sched() is called from blk_mq_init_sched(), with the queue frozen. It allocates
 * everything in 6.1, is handed the elevator_queue by 6.16.12, and in 6.18 also what
 * alloc_sched_data() made before the freeze.
 */
#if defined(RONDO_HAVE_SCHED_DATA)
/* The writer is told ENOMEM whatever the cause, but the disk keeps its scheduler. */
static void *rondo_alloc_sched_data(struct request_queue *q)
{
	return rondo_refuses(q) ? NULL : rondo_alloc_disk(q);
}

static int rondo_init_sched(struct request_queue *q, struct elevator_queue *eq)
{
	rondo_attach(eq->elevator_data, eq);
	return 0;
}
#elif defined(RONDO_HAVE_INIT_WITH_QUEUE)
static int rondo_init_sched(struct request_queue *q, struct elevator_queue *eq)
{
	struct rondo_disk *disk;

	if (rondo_refuses(q))
		return -EOPNOTSUPP;
	disk = rondo_alloc_disk(q);
	if (!disk)
		return -ENOMEM;
	rondo_attach(disk, eq);
	return 0;
}
#else
static int rondo_init_sched(struct request_queue *q, struct elevator_type *type)
{
	struct elevator_queue *eq;
	struct rondo_disk *disk;
	unsigned int noio;

	if (rondo_refuses(q))
		return -EOPNOTSUPP;
	disk = rondo_alloc_disk(q);
	if (!disk)
		return -ENOMEM;
	noio = memalloc_noio_save();
	eq = elevator_alloc(q, type);
	memalloc_noio_restore(noio);
	if (!eq) {
		rondo_free_disk(disk);
		return -ENOMEM;
	}
	rondo_attach(disk, eq);
	return 0;
}
#endif

/* Called from blk_mq_exit_sched(), with the queue frozen and therefore empty. */
static void rondo_exit_sched(struct elevator_queue *eq)
{
	struct rondo_disk *disk = eq->elevator_data;
	struct rondo_sched *core;
	unsigned int noio;

	hrtimer_cancel(&disk->timer);
	rondo_watchdog_exit(disk);
	rondo_for_each_arm(core, &disk->arms)
		WARN_ON_ONCE(core->queued || core->drive.count || !list_empty(&disk->bypass));
	/* This may allocate, and reclaim must not wait for the frozen queue. */
	noio = memalloc_noio_save();
	rondo_allow_wbt(disk->q, true);
	memalloc_noio_restore(noio);
	/* free_sched_data() comes after the thaw, when it is safe to wait for sysfs. */
#ifndef RONDO_HAVE_SCHED_DATA
	rondo_free_disk(disk);
#endif
}

static struct elevator_type rondo_elevator = {
	.ops = {
#ifdef RONDO_HAVE_SCHED_DATA
		.alloc_sched_data	= rondo_alloc_sched_data,
		.free_sched_data	= rondo_free_disk,
#endif
		.init_sched		= rondo_init_sched,
		.exit_sched		= rondo_exit_sched,
		.init_hctx		= rondo_init_hctx,
		.depth_updated		= RONDO_HOOK(depth_updated, rondo_hctx_depth_updated,
						     rondo_depth_updated),
		.limit_depth		= rondo_limit_depth,
		.bio_merge		= rondo_bio_merge,
		.prepare_request	= rondo_prepare_request,
		.insert_requests	= RONDO_HOOK(insert_requests, rondo_insert_requests,
						     rondo_insert_flagged),
		.dispatch_request	= rondo_dispatch_request,
		.has_work		= rondo_has_work,
		.requeue_request	= rondo_requeue_request,
		.finish_request		= rondo_finish_request,
	},
	.elevator_attrs	= rondo_attrs,
	.elevator_name	= "rondo",
	.elevator_owner	= THIS_MODULE,
};

static int __init rondo_module_init(void)
{
	int error = rondo_tags_probe();

	if (error)
		return error;
	rondo_io_cache = KMEM_CACHE(rondo_io, 0);
	if (!rondo_io_cache)
		return -ENOMEM;
	error = elv_register(&rondo_elevator);
	if (error)
		kmem_cache_destroy(rondo_io_cache);
	return error;
}

static void __exit rondo_module_exit(void)
{
	elv_unregister(&rondo_elevator);
	kmem_cache_destroy(rondo_io_cache);
}

module_init(rondo_module_init);
module_exit(rondo_module_exit);

MODULE_DESCRIPTION("I/O scheduler for disks that serve streams beside ordinary I/O");
MODULE_LICENSE("GPL");
