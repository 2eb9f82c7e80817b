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
#define rondo_hook_is(hook, function)	\
	rondo_has_type(*((struct elevator_mq_ops *)NULL)->hook, typeof(function))

/* Whichever of two functions has the type of @hook. If neither has, the build fails. */
#define RONDO_HOOK(hook, older, newer)	\
	__builtin_choose_expr(rondo_hook_is(hook, older), (older), (newer))

/*
 * Says that the scheduler does without writeback throttling, so that iocost does not
 * bring it back when it is turned off itself. 6.1 has no way to say so.
 */
static inline void rondo_mark_wbt_unwanted(struct request_queue *q, bool unwanted)
{
#if defined(RONDO_HAVE_DISABLE_WBT_DEF)
	assign_bit(QUEUE_FLAG_DISABLE_WBT_DEF, &q->queue_flags, unwanted);
#elif defined(RONDO_HAVE_ELEVATOR_FLAGS)
	/* ELEVATOR_FLAG_DISABLE_WBT, from 6.2 to 6.15. It is a macro, so BTF does not have it. */
	assign_bit(1, &q->elevator->flags, unwanted);
#endif
}

/* Writeback throttling takes the queue in 6.1, and the disk in 6.12. */
static inline void rondo_allow_wbt(struct request_queue *q, bool allow)
{
#ifdef RONDO_HAVE_WBT
	typeof(wbt_enable_default) *set = allow ? wbt_enable_default : wbt_disable_default;
	typedef void takes_disk(struct gendisk *disk);

	rondo_mark_wbt_unwanted(q, !allow);
	if (q->disk)
		set(__builtin_choose_expr(rondo_has_type(*set, takes_disk), q->disk, q));
#endif
}

/* From 7.0 the operator can limit the tags of all but synchronous reads, in queue/async_depth. */
#ifdef RONDO_HAVE_ASYNC_DEPTH
#define rondo_async_depth(q)		((q)->async_depth)
#define rondo_reset_async_depth(q)	((q)->async_depth = (q)->nr_requests)
#else
#define rondo_async_depth(q)		UINT_MAX
#define rondo_reset_async_depth(q)	do { } while (0)
#endif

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
 * From 6.18 bios are stamped only on request. iolatency asks too, and withdraws the
 * request for everyone when it stops. So Rondo keeps asking, and never withdraws it.
 */
static inline void rondo_ask_for_stamps(struct request_queue *q)
{
#ifdef RONDO_HAVE_ISSUE_TIME_FLAG
	if (unlikely(!test_bit(QUEUE_FLAG_BIO_ISSUE_TIME, &q->queue_flags)))
		blk_queue_flag_set(QUEUE_FLAG_BIO_ISSUE_TIME, q);
#endif
}

/* The low bits are monotonic nanoseconds. Before 6.17 the bio's size is kept above them. */
static inline u64 rondo_bio_stamp(const struct bio *bio)
{
#if !defined(CONFIG_BLK_CGROUP)
	return 0;
#elif defined(RONDO_HAVE_BIO_ISSUE)
	return bio->bi_issue.value;
#else
	return bio->issue_time_ns;
#endif
}

/* When @bio was submitted, before its wait for a tag; now, if there is no credible stamp. */
static inline s64 rondo_bio_submitted_ns(const struct bio *bio, s64 now_ns)
{
	u64 stamp = rondo_bio_stamp(bio);
	s64 age_ns = (now_ns - stamp) & GENMASK_ULL(47, 0);

	return stamp && age_ns < 60LL * NSEC_PER_SEC ? now_ns - age_ns : now_ns;
}

#endif
