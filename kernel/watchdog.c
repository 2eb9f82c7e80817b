// SPDX-License-Identifier: GPL-2.0
/*
 * The last line of defence against a fault in Rondo itself. No policy leaves the
 * drive idle for as long as a round while requests wait. If that does happen for
 * well over a round, the disk falls back to dispatch in order of arrival.
 */
#define pr_fmt(fmt) "rondo: " fmt

#include <linux/module.h>

#include "elevator.h"

#define CHECK_INTERVAL	HZ
#define GRACE_NS	(2 * RONDO_SECOND)

#ifdef RONDO_FAULT_INJECTION
bool rondo_inject_hang;
module_param_named(inject_hang, rondo_inject_hang, bool, 0600);
MODULE_PARM_DESC(inject_hang, "Make the policies dispatch nothing, to test the watchdog.");
#endif

/* While ready is set, it is the device or the block layer that is not taking requests. */
static bool is_stuck(const struct rondo_disk *disk)
{
	const struct rondo_sched *core = &disk->core;

	return core->queued && !core->drive.count && !disk->ready && !core->plain &&
	       ktime_get_ns() - disk->progress_ns > 2 * core->round_ns + GRACE_NS;
}

static void rondo_watchdog_fired(struct timer_list *timer)
{
	struct rondo_disk *disk = container_of(timer, struct rondo_disk, watchdog);
	bool stuck, first, waiting;
	unsigned long flags;

	spin_lock_irqsave(&disk->lock, flags);
	stuck = is_stuck(disk);
	first = stuck && !disk->watchdog_trips++;
	if (stuck) {
		rondo_fall_back(&disk->core);
		rondo_mark_ready(disk);
	}
	waiting = disk->core.queued;
	if (waiting)
		mod_timer(timer, jiffies + CHECK_INTERVAL);
	spin_unlock_irqrestore(&disk->lock, flags);

	if (first)
		pr_warn("%s: requests waited for an idle drive; dispatching in order of arrival until a setting is written\n",
			disk->q->disk->disk_name);
	if (stuck)
		blk_mq_run_hw_queues(disk->q, true);
}

void rondo_watchdog_arm(struct rondo_disk *disk, s64 now_ns)
{
	lockdep_assert_held(&disk->lock);
	if (!disk->core.queued)
		disk->progress_ns = now_ns;
	if (!timer_pending(&disk->watchdog))
		mod_timer(&disk->watchdog, jiffies + CHECK_INTERVAL);
}

void rondo_watchdog_init(struct rondo_disk *disk)
{
	timer_setup(&disk->watchdog, rondo_watchdog_fired, 0);
}

/* The queue is empty by now, so the timer does not start itself again. */
void rondo_watchdog_exit(struct rondo_disk *disk)
{
	timer_delete_sync(&disk->watchdog);
}
