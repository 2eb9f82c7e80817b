/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Orders what has no promise and is not discrete. The drive is given to one flow at
 * a time, or to all scattered requests together: first to the buffers that need it,
 * and then to the share that is furthest behind.
 */
#ifndef RONDO_CORE_TURN_H
#define RONDO_CORE_TURN_H

#include "../base/queue.h"
#include "../drive/drive.h"
#include "../owed/account.h"

struct rondo_offer {
	struct rondo_request *rq;	/* or NULL */
	enum rondo_urgency urgency;	/* of the turn that it is part of */
	bool hold;			/* keep the drive for a request that is about to arrive */
	bool begins;			/* a new turn */
	bool urgent;			/* some buffer needs the drive */
};

struct rondo_turn {
	const struct rondo_queue *queue;	/* all of them */
	const struct rondo_accounts *accounts;
	const struct rondo_drive *drive;

	struct rondo_offer offer;		/* the latest */
	struct rondo_account *account;		/* served last in this turn */
	enum rondo_urgency urgency;
	s64 used_ns;
	u64 sectors;
	bool away;				/* a small read or a sweep has taken the head */
	s64 scattered_ns;			/* when the last scattered request went */
	u64 cursor[RONDO_LINES];		/* where the sweep of each line has got to */
	const struct rondo_account *awaited;	/* it had the last completion, and may answer... */
	s64 awaited_until_ns;			/* ...until then */
};

/* Sets turn->offer, and passes over needs that are more urgent than @most. */
void rondo_turn_offer(struct rondo_turn *turn, enum rondo_urgency most, s64 now_ns);

/* The first scattered request from @sector on whose client is within its share, or NULL. */
struct rondo_request *rondo_turn_scattered(const struct rondo_turn *turn, u64 sector, s64 now_ns);

/* Whether @account is likely to ask again as soon as what it has in the drive is done. */
bool rondo_turn_expects(const struct rondo_turn *turn, const struct rondo_account *account,
			s64 now_ns);

/* Any request goes to the drive, for @time_ns; is done. */
void rondo_turn_sent(struct rondo_turn *turn, const struct rondo_request *rq, s64 time_ns);
void rondo_turn_done(struct rondo_turn *turn, const struct rondo_request *rq, s64 now_ns);

#endif
