/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Rondo's scheduling core.
 *
 * The problem. A hard disk serves streams, small reads and bulk work. A stream
 * gains nothing from data that comes early; it only must not come late. A small
 * read gains from every millisecond. Bulk work gains from long runs. Strict
 * priority for streams spends their slack on nobody, and a deep queue in the
 * drive makes a small read wait behind dozens of large ones.
 *
 * The model. Every stream's request has a deadline that follows from its rate
 * (flow.h). A predictor learns what the drive takes over a request (predictor.h),
 * and from it a plan works out how long the next sweep can be put off (plan.h).
 *
 * The control. That slack is spent on small reads first, and on bulk work second
 * (adaptive.c). Suppose that 30 streams wait, that their sweep takes 360 ms, and
 * that the tightest of them could take a further 200 ms. A small read goes at
 * once. A backup gets 140 ms, and the rest is kept for small reads to come. The
 * drive holds one request at a time unless the streams need the rotation that a
 * deeper queue saves. Floors bound what any policy can withhold (floor.h).
 *
 * Known faults. Sector numbers are taken for distance, which arrays and shingled
 * drives belie. Flushes and the emptying of the write cache are seen only as
 * delays afterwards. A request that waits for a tag is not seen at all.
 *
 * The core is freestanding: integers only, no allocation and no locks. The caller
 * serialises all calls on one struct rondo_sched, and passes a time that never falls.
 */
#ifndef RONDO_CORE_RONDO_H
#define RONDO_CORE_RONDO_H

#ifdef __cplusplus
extern "C" {
#endif

#include "batch.h"
#include "drive.h"
#include "floor.h"
#include "plan.h"
#include "policy_state.h"
#include "queue.h"
#include "reservation.h"
#include "run.h"
#include "settings.h"

enum rondo_queue_id {
	RONDO_Q_STREAMS,
	RONDO_Q_LATE,		/* streams' requests that can no longer be on time */
	RONDO_Q_DISCRETE,
	RONDO_Q_BULK,
	RONDO_Q_AT_HEAD,
	RONDO_Q_HOPELESS,	/* late and expendable */
	RONDO_QUEUES
};

enum rondo_event {
	RONDO_EVENT_PLAN,	/* rondo->plan is new */
	RONDO_EVENT_GIVE_UP,	/* the request moves to the late queue */
	RONDO_EVENT_ROUND,	/* a round begins */
	RONDO_EVENT_DEMOTE,	/* cost: the request moves to a later sweep */
	RONDO_EVENT_UNDO,	/* cost: saving the request would have cost more */
	RONDO_EVENT_DEFER,	/* partition: the request is past its queue limit */
};

/* Who asks for a tag, as far as can be told before there is a request. */
enum rondo_claimant {
	RONDO_TAG_COSTLY,	/* a stream whose miss costs more than the least */
	RONDO_TAG_STREAM,
	RONDO_TAG_RECORDER,	/* a stream that writes, and so asks in bursts */
	RONDO_TAG_SYNC,
	RONDO_TAG_BACKGROUND,
};

struct rondo_counters {
	u64 requests;		/* completed */
	u64 bytes;
	u64 latency_ns;		/* summed; it wraps */
	u32 queued;
};

/* Some 300 KiB: do not put it on the stack. It must not move after rondo_init(). */
struct rondo_sched {
	/* The caller may read these. */
	struct rondo_settings settings;		/* in force */
	struct rondo_settings wanted;		/* in force from the next round */
	struct rondo_counters counters[RONDO_CLASSES];
	u64 late;		/* continuous requests completed after their deadline */
	u64 cost_lost;		/* the sum of their costs */
	u64 excess;		/* requests beyond their reservation's rate */
	u64 failed;		/* hopeless ones */
	u64 deferred;
	u64 large;		/* completed discrete requests of partition_large_kib or more */
	u64 rounds;
	u64 overruns;		/* rounds in which the streams did not fit */
	u32 queued;
	u32 depth;		/* that the policy is aiming for */
	s64 wake_ns;		/* see rondo_dispatch() */

	/* The caller may set this, to hear of decisions other than a dispatch. */
	void (*observer)(struct rondo_sched *rondo, enum rondo_event event,
			 const struct rondo_request *rq, s64 now_ns);

	const struct rondo_policy *policy;
	bool reconfigure;
	bool overran;		/* in this round */
	bool plain;		/* see rondo_fall_back() */
	u32 device_depth;
	u32 tags;
	s64 round_ns;
	s64 round_end_ns;
	s64 seen_ns[RONDO_CLASSES];	/* the latest arrival */
	s64 reserved_ns;		/* the latest one within a reservation's rate */
	struct rondo_queue queue[RONDO_QUEUES];
	struct rondo_drive drive;
	struct rondo_floors floors;
	struct rondo_run run;
	struct rondo_plan plan;
	struct rondo_link batch[2];
	union rondo_policy_state state;
	/* Apart, so that a storm of small reads cannot evict the streams. */
	struct rondo_flows streams, others;
};

/* How many requests of a class are waiting or in the drive. */
static inline u32 rondo_held(const struct rondo_sched *rondo, enum rondo_class kind)
{
	return rondo->counters[kind].queued + rondo->drive.count_of[kind];
}

/* @capacity is in sectors; @depth is the device's queue; @tags bounds the requests in both. */
void rondo_init(struct rondo_sched *rondo, u64 capacity, u32 depth, u32 tags, s64 now_ns);
void rondo_set_device(struct rondo_sched *rondo, u64 capacity, u32 depth, u32 tags);

/*
 * Changes a setting from the next round on, or at once if nothing is queued or
 * in flight. Returns false, and changes nothing, if @value is out of range.
 */
bool rondo_configure(struct rondo_sched *rondo, const struct rondo_setting *setting, u32 value,
		     s64 now_ns);

/* Dispatches in order of arrival, without any policy, until a setting is next changed. */
void rondo_fall_back(struct rondo_sched *rondo);

/* What a miss costs at an RT level. */
u32 rondo_level_cost(u8 level);

/* Classifies and queues @rq. It belongs to the core until rondo_complete(). */
void rondo_insert(struct rondo_sched *rondo, struct rondo_request *rq, s64 now_ns);

/*
 * Returns the request to send to the drive now; call it until it returns NULL.
 * Call it again after each insertion and completion, and at rondo->wake_ns
 * unless that is RONDO_NEVER. If it returns NULL while requests wait, then the
 * drive is busy or wake_ns is set.
 */
struct rondo_request *rondo_dispatch(struct rondo_sched *rondo, s64 now_ns);

/* The drive has handed @rq back unserved; the caller will send it again by itself. */
void rondo_requeue(struct rondo_sched *rondo, struct rondo_request *rq, s64 now_ns);

/* @rq is done. Returns whether it missed its deadline. */
bool rondo_complete(struct rondo_sched *rondo, struct rondo_request *rq, s64 now_ns);

/* A waiting request that @part, which is not queued, may be merged into; or NULL. */
struct rondo_request *rondo_merge_candidate(const struct rondo_sched *rondo,
					    const struct rondo_request *part);

/* The merge took place: @rq now covers @sectors from @sector. */
void rondo_merged(struct rondo_sched *rondo, struct rondo_request *rq, u64 sector, u32 sectors);

/* Which share of the tags @rq may use. Unless it has a reservation, this needs no lock. */
enum rondo_claimant rondo_claimant_of(const struct rondo_sched *rondo,
				      const struct rondo_request *rq);

/* How many of @tags a claimant may hold. */
u32 rondo_tag_limit(u32 tags, enum rondo_claimant claimant, bool streams_present);

#ifdef __cplusplus
}
#endif

#endif
