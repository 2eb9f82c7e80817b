/* SPDX-License-Identifier: GPL-2.0 */
/* What is inside the drive, how long it will take, and whether there is room for more. */
#ifndef RONDO_CORE_DRIVE_H
#define RONDO_CORE_DRIVE_H

#include "yardstick.h"

struct rondo_drive {
	struct rondo_predictor predictor;
	struct rondo_yardstick yardstick;
	struct rondo_link requests;
	u32 count;
	u32 count_of[RONDO_LINES];
	u32 depth;		/* the most that it may hold */
	u32 choices;		/* requests that it held when it began the current one */
	u64 head;		/* the end of the last request dispatched */
	u64 served;		/* the end of the last one done */
	u64 visit_sectors;	/* of read-ahead or writeback, since the head last had to move */
	s64 parted_ns[RONDO_TIERS];	/* what a piece loses by being served out of order */
	s64 work_ns;		/* predicted for all that it holds */
	s64 began_ns;		/* the current request, or being idle */
	s64 clean_ns;		/* when its write cache will have reached the platter */
	s64 stall_ns;		/* a recent unexplained delay, such as a flush */
	s64 stalled_ns;		/* when that was */
	u64 outages;		/* delays that no margin covers */
	s64 outage_ns;		/* the end of the last one */
	bool rested;		/* it has done nothing since it was idle for long enough to sleep */
	u64 wakeups;		/* delays that came after such a rest, and so were no outage */
};

void rondo_drive_init(struct rondo_drive *drive, u64 capacity);

/* Predicts the service of @rq if it were dispatched next, with the drive at @tier. */
s64 rondo_drive_predict(const struct rondo_drive *drive, const struct rondo_request *rq,
			unsigned int tier);

/* The time to reach a random sector: the unit in which margins are reckoned. */
static inline s64 rondo_visit_ns(const struct rondo_drive *drive)
{
	const struct rondo_move far = { .reach = RONDO_ONE / 2 };

	return rondo_access_ns(&drive->predictor, &far, 0);
}

/* The request that it was given first, and last, of those that it holds; or NULL. */
static inline const struct rondo_request *rondo_drive_oldest(const struct rondo_drive *drive)
{
	return drive->count ? rondo_entry(drive->requests.next, struct rondo_request, by_age) :
			      NULL;
}

static inline const struct rondo_request *rondo_drive_newest(const struct rondo_drive *drive)
{
	return drive->count ? rondo_entry(drive->requests.prev, struct rondo_request, by_age) :
			      NULL;
}

void rondo_drive_enter(struct rondo_drive *drive, struct rondo_request *rq, s64 now_ns);

/* @rq, which it holds, was of another line when it entered. */
static inline void rondo_drive_recount(struct rondo_drive *drive, enum rondo_queue_id was,
				       const struct rondo_request *rq)
{
	drive->count_of[was]--;
	drive->count_of[rq->line]++;
}

/* @served is false if the request failed or came back, so that its time means nothing. */
void rondo_drive_leave(struct rondo_drive *drive, struct rondo_request *rq, bool served,
		       s64 now_ns);

/* When the drive will have finished all that it holds. */
s64 rondo_drive_free_ns(const struct rondo_drive *drive, s64 now_ns);

/* The delay to allow for because the drive has lately stalled. */
s64 rondo_drive_stall_ns(const struct rondo_drive *drive, s64 now_ns);

/* Whether @rq may follow now if the queue is to be at most @depth deep. */
bool rondo_drive_has_room(const struct rondo_drive *drive, const struct rondo_request *rq,
			  u32 depth);

/* How long the drive might take to empty, if it were given nothing more. */
s64 rondo_drive_drain_ns(const struct rondo_drive *drive);

/* Whether the firmware could make a stream late if it were given more to choose from. */
bool rondo_drive_must_drain(const struct rondo_drive *drive, s64 now_ns);

/* Whether the firmware has long passed over somebody else's request, and must not get @rq too. */
static inline bool rondo_drive_neglects(const struct rondo_drive *drive,
					const struct rondo_request *rq, s64 now_ns)
{
	const struct rondo_request *oldest = rondo_drive_oldest(drive);

	return oldest && oldest->account != rq->account &&
	       now_ns - oldest->dispatched_ns > 4 * drive->work_ns + 50 * RONDO_MS;
}

/* Whether the drive seems to be coming out of standby. */
bool rondo_drive_is_waking(const struct rondo_drive *drive, s64 now_ns);

#endif
