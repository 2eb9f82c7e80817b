/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Where kernels differ. The interface moves within stable series, so nothing here
 * looks at a version: each shim follows a type, a probed header or a behaviour.
 */
#ifndef RONDO_COMPAT_H
#define RONDO_COMPAT_H

#include <linux/blk-mq.h>
#include <linux/blkdev.h>
#include <linux/hrtimer.h>

#include "block-private.h"

/* 6.13 adds hrtimer_setup(), and 6.15 removes hrtimer_init(). */
static inline void rondo_timer_setup(struct hrtimer *timer,
				     enum hrtimer_restart (*function)(struct hrtimer *))
{
#ifdef RONDO_HAVE_HRTIMER_SETUP
	hrtimer_setup(timer, function, CLOCK_MONOTONIC, HRTIMER_MODE_ABS);
#else
	hrtimer_init(timer, CLOCK_MONOTONIC, HRTIMER_MODE_ABS);
	timer->function = function;
#endif
}

#define rondo_has_type(value, type)	__builtin_types_compatible_p(typeof(value), type)

/* Writeback throttling takes the queue in 6.1, and the disk in 6.12. */
static inline void rondo_allow_wbt(struct request_queue *q, bool allow)
{
#ifdef RONDO_HAVE_WBT
	typeof(wbt_enable_default) *set = allow ? wbt_enable_default : wbt_disable_default;
	typedef void takes_disk(struct gendisk *disk);

	if (q->disk)
		set(__builtin_choose_expr(rondo_has_type(*set, takes_disk), q->disk, q));
#endif
}

/* insert_requests() takes a bool in 6.1. In 6.12 it takes flags; at-head is the only one. */
#define RONDO_INSERT_HOOK(with_bool, with_flags)					\
	__builtin_choose_expr(rondo_has_type(*((struct elevator_mq_ops *)NULL)->insert_requests, \
					     typeof(with_bool)), (with_bool), (with_flags))

/*
 * Whether the prepare and finish hooks are called for @rq. 6.1 calls neither for
 * a FUA write, yet inserts one that the driver requeues; rq->elv is then rubbish.
 */
static inline bool rondo_has_hooks(const struct request *rq)
{
#ifdef RQF_ELVPRIV
	return rq->rq_flags & RQF_ELVPRIV;
#else
	return rq->rq_flags & RQF_USE_SCHED;
#endif
}

/*
 * How long ago @bio was submitted, which includes its wait for a tag. The low
 * bits of the stamp are monotonic nanoseconds; 0 if there is no credible stamp.
 */
static inline s64 rondo_bio_age_ns(const struct bio *bio, s64 now_ns)
{
#if defined(RONDO_HAVE_BIO_ISSUE) && defined(CONFIG_BLK_CGROUP)
	s64 age_ns = (now_ns - bio->bi_issue.value) & GENMASK_ULL(47, 0);

	if (bio->bi_issue.value && age_ns < 60 * NSEC_PER_SEC)
		return age_ns;
#endif
	return 0;
}

#endif
