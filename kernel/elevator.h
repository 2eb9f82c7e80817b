/* SPDX-License-Identifier: GPL-2.0 */
/* What the elevator's files share. */
#ifndef RONDO_ELEVATOR_H
#define RONDO_ELEVATOR_H

#include "compat.h"
#include "core/arms.h"
#include "core/watchdog.h"
#include "reservations.h"

#define RONDO_HINT_BITS	8

/* One for each disk, whatever its number of hardware queues. */
struct rondo_disk {
	struct request_queue *q;
	struct blk_mq_hw_ctx *first_hctx;
	struct hrtimer timer;		/* ends a wait that no completion would end */
	struct delayed_work watchdog_work;

	/* Read without the lock. */
	bool ready;			/* dispatch may have something to give */
	unsigned long streams_until;	/* jiffies; tags are kept for streams until then */
	u32 hint[1 << RONDO_HINT_BITS];	/* see tags.c */

	/* Taken in interrupts. Nothing that calls back into the elevator runs under it. */
	spinlock_t lock;
	struct list_head bypass;	/* requeued, or no memory to track them: these go first */
	u64 untracked;
	unsigned long device_seen;	/* jiffies; when the core was last told of the device */
	struct rondo_watchdog watchdog[RONDO_ARMS_MAX];
	bool advised;			/* of having too few tags */
	bool watching;			/* watchdog_work is pending or running */
	u64 watchdog_trips;
	struct rondo_bookings bookings;
	struct rondo_arms arms;
	struct rondo_sched arm[];
};

/* Follows a request from insertion to completion, in rq->elv.priv[0]. */
struct rondo_io {
	struct rondo_request core;
	struct request *rq;
};

static inline struct rondo_disk *rondo_disk_of(struct request_queue *q)
{
	return q->elevator->elevator_data;
}

static inline dev_t rondo_dev(const struct rondo_disk *disk)
{
	return disk->q->disk ? disk_devt(disk->q->disk) : 0;
}

/* elevator.c: call it after anything that may let the core dispatch. */
bool rondo_mark_ready(struct rondo_disk *disk);

/* Runs the queue for a caller that holds no request, and so no reference to it. */
void rondo_kick(struct rondo_disk *disk);

/* tags.c */
int rondo_tags_probe(void);
void rondo_tags_hint(struct rondo_disk *disk, enum rondo_claimant claimant);
void rondo_limit_depth(blk_opf_t opf, struct blk_mq_alloc_data *data);
int rondo_init_hctx(struct blk_mq_hw_ctx *hctx, unsigned int index);
void rondo_hctx_depth_updated(struct blk_mq_hw_ctx *hctx);
void rondo_depth_updated(struct request_queue *q);

/* watchdog.c */
void rondo_watchdog_init(struct rondo_disk *disk);
void rondo_watchdog_exit(struct rondo_disk *disk);
void rondo_watchdog_arm(struct rondo_disk *disk);

/* For tests: damages the core's state as asked, and returns whether to dispatch nothing. */
#ifdef RONDO_FAULT_INJECTION
bool rondo_inject_faults(struct rondo_disk *disk);
#else
#define rondo_inject_faults(disk)	false
#endif

/* sysfs.c */
extern struct elv_fs_entry rondo_attrs[];

#endif
