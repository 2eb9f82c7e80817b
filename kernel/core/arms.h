/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A drive with several actuators is as many disks behind one queue. Each arm gets a
 * scheduler of its own, so that none idles while another has its turn. They share
 * the settings, the reservations, the tags and the drive's queue.
 */
#ifndef RONDO_CORE_ARMS_H
#define RONDO_CORE_ARMS_H

#include "rondo.h"

#ifdef __cplusplus
extern "C" {
#endif

#define RONDO_ARMS_MAX	4

struct rondo_arms {
	/* The caller sets these two, and zeroes the rest. */
	struct rondo_sched *arm;
	u32 count;

	u32 depth;		/* of the drive's queue */
	u32 next;		/* the arm that is asked first */
	s64 wake_ns;		/* see rondo_dispatch() */
};

#define rondo_for_each_arm(each, arms) \
	for (each = (arms)->arm; each < (arms)->arm + (arms)->count; each++)

/* @first has the first sector of each arm, rising from 0. Call rondo_arms_set_device() next. */
void rondo_arms_init(struct rondo_arms *arms, const u64 *first, s64 now_ns);

/* As rondo_set_device(), rondo_configure() and rondo_dispatch(), for the whole drive. */
void rondo_arms_set_device(struct rondo_arms *arms, u64 capacity, u32 depth, u32 tags);
bool rondo_arms_configure(struct rondo_arms *arms, const struct rondo_setting *setting, u32 value,
			  s64 now_ns);
struct rondo_request *rondo_arms_dispatch(struct rondo_arms *arms, s64 now_ns);

/* A request is the business of this arm from its insertion to its completion. */
static inline struct rondo_sched *rondo_arm_of(const struct rondo_arms *arms,
					       const struct rondo_request *rq)
{
	struct rondo_sched *arm = &arms->arm[arms->count - 1];

	while (rq->sector < arm->drive.predictor.first)
		arm--;
	return arm;
}

/* The requests that wait, and the tags that a claimant holds. */
u32 rondo_arms_queued(const struct rondo_arms *arms);
u32 rondo_arms_tags_held(const struct rondo_arms *arms, enum rondo_claimant claimant);

/* The arm by which streams are admitted. They may all lie in the range of the slowest. */
const struct rondo_sched *rondo_slowest_arm(const struct rondo_arms *arms);

#ifdef __cplusplus
}
#endif

#endif
