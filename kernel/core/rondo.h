/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Rondo's scheduling core.
 *
 * The problem. A hard disk serves streams, small reads and bulk work. A stream
 * gains nothing from data that comes early; it only must not come late. A small
 * read gains from every millisecond. Bulk work gains from long runs. Nobody says
 * which is which, and one thread may serve them all.
 *
 * There are four layers. Each has a folder, and uses only base/ and those before it.
 *
 * who/ finds out who is asking. A flow reads or writes in order, and one that pauses
 * of its own accord is a stream. A client that answers each completion with another
 * seek is greedy, whichever thread it is in.
 *
 * owed/ says what each is owed, by virtual clocks. A reserved or RT stream is promised
 * a deadline. Any other flow needs data when a 100 Mbit/s player would. That is at once
 * after a start, and late after a long fill. Beyond that it shares the disk's time with
 * the greedy clients. Floors bound what any priority can withhold.
 *
 * drive/ knows what the drive holds, and learns how long it takes and how many streams fit.
 *
 * order/ chooses. A plan works out how long the sweep of the promised streams can be
 * put off, and nothing else gets more than that slack. It goes to those who ask little,
 * then to buffers in need, then to the shares. Suppose that a film starts beside a scan.
 * Its first 24 MiB go at once, and the scan stops for 150 ms. Then the two take turns,
 * until the film's buffer is full. From its second pause on it is a recognised stream,
 * and no copy or other start can hold it up. A small read waits only for what the drive
 * holds, which is kept to 25 to 50 ms while small reads are about.
 *
 * A drive with two actuators has all of this twice; see arms.h.
 *
 * Known faults. Sector numbers are taken for distance, which arrays and shingled
 * drives belie. Flushes and the emptying of the write cache are seen only as delays
 * afterwards. A request that waits for a tag is not seen at all. A viewer that has never
 * had enough to pause looks like a copy, and writeback shows only the cgroup that wrote.
 * A small read can be taken for the next step of a scan that moves among the same threads.
 *
 * The core is freestanding: integers only, no allocation and no locks. The caller
 * serialises all calls on one struct rondo_sched, and passes a time that never falls.
 */
#ifndef RONDO_CORE_RONDO_H
#define RONDO_CORE_RONDO_H

#ifdef __cplusplus
extern "C" {
#endif

#include "order/order.h"
#include "owed/claim.h"

struct rondo_counters {
	u64 requests, bytes;	/* completed */
	u64 latency_ns;		/* summed; it wraps */
	u64 late;		/* completed after their deadline */
	u32 queued;
};

/* Some 700 KiB: do not put it on the stack. It must not move after rondo_init(). */
struct rondo_sched {
	/* The caller may read all this, and set order.observer. */
	struct rondo_settings settings;		/* in force */
	struct rondo_settings wanted;		/* in force from the next round */
	struct rondo_counters counters[RONDO_LINES];
	u64 cost_lost;		/* the sum of the costs of late requests */
	u64 excess;		/* requests beyond their reservation's rate */
	u64 failed;		/* hopeless ones */
	u64 large;		/* completed discrete requests of partition_large_kib or more */
	u64 rounds;
	u32 queued;
	u32 tags_held[RONDO_CLAIMANTS];
	u32 device_depth;
	u8 index;		/* among the arms of its drive */
	bool reconfigure;

	struct rondo_floors floors;
	struct rondo_drive drive;
	struct rondo_order order;
	struct rondo_claims claims;
};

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
static inline void rondo_fall_back(struct rondo_sched *rondo)
{
	rondo->order.plain = true;
}

/* Classifies and queues @rq. It belongs to the core until rondo_complete(). */
void rondo_insert(struct rondo_sched *rondo, struct rondo_request *rq, s64 now_ns);

/*
 * Returns the request to send to the drive now; call it until it returns NULL.
 * Call it again after each insertion and completion, and at order.wake_ns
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

/* The merge took place. */
void rondo_merged(struct rondo_sched *rondo, struct rondo_request *rq,
		  const struct rondo_request *part);

/* What admission reckons with: each stream's access in a sweep, and the rate of transfer. */
u32 rondo_admit_access_us(const struct rondo_sched *rondo);
u32 rondo_admit_rate_kib(const struct rondo_sched *rondo);

/* The part of each round that @streams of @total_rate take, and that reservations may take. */
s64 rondo_reserved_ns(const struct rondo_sched *rondo, u32 streams, u64 total_rate);
s64 rondo_reservable_ns(const struct rondo_sched *rondo);

#ifdef __cplusplus
}
#endif

#endif
