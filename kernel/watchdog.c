// SPDX-License-Identifier: GPL-2.0
/*
 * The last line of defence against a fault in Rondo itself: when core/watchdog.h
 * finds a request neglected, the disk falls back to dispatch in order of arrival.
 */
#define pr_fmt(fmt) "rondo: " fmt

#include <linux/module.h>

#include "elevator.h"

#ifdef RONDO_FAULT_INJECTION
static bool inject_hang, inject_starvation;
module_param(inject_hang, bool, 0600);
MODULE_PARM_DESC(inject_hang, "Make the policies dispatch nothing, to test the watchdog.");
module_param(inject_starvation, bool, 0600);
MODULE_PARM_DESC(inject_starvation, "Make the floors pay nothing, to test the watchdog.");

bool rondo_inject_faults(struct rondo_disk *disk)
{
	struct rondo_sched *core;

	rondo_for_each_arm(core, &disk->arms)
		if (READ_ONCE(inject_starvation))
			memset(&core->floors, 0, sizeof(core->floors));
	return READ_ONCE(inject_hang) && !disk->arm->order.plain;
}
#endif

/* kblockd has a rescuer, so this runs even when reclaim waits for the requests that are stuck. */
static void look_later(struct rondo_disk *disk)
{
	kblockd_mod_delayed_work_on(WORK_CPU_UNBOUND, &disk->watchdog_work, HZ);
}

/* Asks the block layer, because the core's own count may be what is wrong. */
static bool device_is_idle(struct request_queue *q)
{
	struct blk_mq_hw_ctx *hctx;
	unsigned long i;
	bool idle;

	if (!percpu_ref_tryget(&q->q_usage_counter))
		return false;
	idle = !blk_queue_quiesced(q) && !blk_mq_queue_inflight(q);
	/* What the driver has refused waits here. */
	queue_for_each_hw_ctx(q, hctx, i)
		idle &= list_empty_careful(&hctx->dispatch);
	percpu_ref_put(&q->q_usage_counter);
	return idle;
}

static void look(struct work_struct *work)
{
	struct rondo_disk *disk = container_of(work, struct rondo_disk, watchdog_work.work);
	bool idle = device_is_idle(disk->q);
	bool tripped = false, first, advise;
	struct rondo_sched *core;

	spin_lock_irq(&disk->lock);
	/* While ready is set, it is the device or the block layer that is not taking requests. */
	rondo_for_each_arm(core, &disk->arms)
		tripped |= rondo_watchdog_look(&disk->watchdog[core->index], core,
					       idle && !disk->ready);
	first = tripped && !disk->watchdog_trips++;
	if (tripped) {
		rondo_for_each_arm(core, &disk->arms)
			rondo_fall_back(core);
		rondo_mark_ready(disk);
	}
	/* By now `rondoctl enable` would have raised them. */
	advise = !disk->advised && rondo_too_few_tags(READ_ONCE(disk->q->nr_requests));
	disk->advised |= advise;
	disk->watching = !idle;
	rondo_for_each_arm(core, &disk->arms)
		disk->watching |= core->queued || core->drive.count;
	if (disk->watching)
		look_later(disk);
	spin_unlock_irq(&disk->lock);

	if (first)
		pr_warn("%s: the scheduler neglected a request; dispatching in order of arrival until a setting is written\n",
			disk->q->disk->disk_name);
	if (advise)
		pr_warn("%s: too few tags to choose from, so dispatching in order of arrival: write 256 to queue/nr_requests, or run rondoctl enable\n",
			disk->q->disk->disk_name);
	/*
	 * The block layer can forget a request that found no driver tag, if a flush
	 * sequence then frees the tag. With nothing to send, this does nothing.
	 */
	rondo_kick(disk);
}

void rondo_watchdog_arm(struct rondo_disk *disk)
{
	lockdep_assert_held(&disk->lock);
	if (!disk->watching)
		look_later(disk);
	disk->watching = true;
}

void rondo_watchdog_init(struct rondo_disk *disk)
{
	INIT_DELAYED_WORK(&disk->watchdog_work, look);
}

void rondo_watchdog_exit(struct rondo_disk *disk)
{
	cancel_delayed_work_sync(&disk->watchdog_work);
}
