/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Each flow and each client has an account of virtual clocks. Service moves a clock
 * on, and whoever's clock is furthest behind is owed most. One clock runs by the data
 * delivered, and tells when a buffer needs more. The other runs by the disk time
 * used, and tells who is short of a fair share.
 */
#ifndef RONDO_CORE_ACCOUNT_H
#define RONDO_CORE_ACCOUNT_H

#include "../base/request.h"

/* How far one share's clock may run ahead of another's, and what an absent one may save up. */
#define RONDO_LEAD_NS	(125 * RONDO_MS)

struct rondo_account {
	struct rondo_node share;	/* the key is its disk time, by weight */
	struct rondo_link waiting;	/* its requests, in the order of their need */
	s64 need_ns;		/* when what it has asked for so far is used up */
	s64 booked_ns;		/* the same, at what its reservation allows one stream */
	s64 promised_ns;	/* when it last had a promise */
	s64 stretch_ns;		/* see rondo_stretch() */
	s64 think_ns;		/* until it answers a completion; RONDO_NEVER if it may not */
	u32 sharing;		/* its bulk requests, waiting or in the drive */
	u32 in_drive;
	bool scattered;		/* a client's, not a flow's */
	bool favoured;		/* its last request to be done was discrete */
	bool lapsed;		/* its latest request was beyond its reservation */
	bool scanning;		/* a flow that a greedy client began */
	bool resting;		/* it got too far ahead, and waits for the others to draw level */
};

/* Zero at first. */
struct rondo_accounts {
	struct rondo_tree needs[RONDO_NOT_URGENT];	/* of requests */
	struct rondo_tree shares[2];			/* of accounts, by scattered */
	s64 level_ns;		/* where every share's clock would be, if all were served at once */
	s64 others_lag_ns;	/* until then, a reader on another of the drive's arms lags */
	u32 count[2];		/* of those accounts */
	u32 pooled;		/* of the requests in needs[] */
};

/* @rq, which has an account, begins to wait; goes to the drive; is done. */
void rondo_account_add(struct rondo_accounts *accounts, struct rondo_request *rq);
void rondo_account_send(struct rondo_accounts *accounts, struct rondo_request *rq);
void rondo_account_done(struct rondo_accounts *accounts, struct rondo_request *rq);

/* @rq, which was bulk, is so no more. */
void rondo_account_unshare(struct rondo_accounts *accounts, const struct rondo_request *rq);

/* The accounts that have bulk requests. */
static inline u32 rondo_sharers(const struct rondo_accounts *accounts)
{
	return accounts->count[false] + accounts->count[true];
}

/* Charges @time_ns of the disk to the share of @rq, which is bulk. */
void rondo_account_charge(struct rondo_accounts *accounts, const struct rondo_request *rq,
			  s64 time_ns);

/* What the shares are owed because @rq, which is bulk, was served for its need. */
s64 rondo_displaced_ns(const struct rondo_accounts *accounts, const struct rondo_request *rq);

static inline struct rondo_request *rondo_account_first(const struct rondo_account *account)
{
	return rondo_list_empty(&account->waiting) ? NULL :
	       rondo_entry(account->waiting.next, struct rondo_request, in_account);
}

/* Whether a promised stream has lost more than its last ask. */
static inline bool rondo_is_behind(const struct rondo_account *account, s64 now_ns)
{
	const struct rondo_request *rq = rondo_account_first(account);

	return rq && rq->rank &&
	       now_ns - rq->deadline_ns > (rq->deadline_ns - rq->asked_ns) * 3 / 4;
}

/* The waiting request that is needed first, or NULL. */
struct rondo_request *rondo_neediest(const struct rondo_accounts *accounts,
				     enum rondo_urgency urgency);

/* Whether the buffer for which @rq, a part of a run, is meant has long been in need. */
static inline bool rondo_lags(const struct rondo_request *rq, s64 now_ns)
{
	return now_ns - rq->by_need.key > 500 * RONDO_MS;
}

/* Whether that is so for any reader without a promise; or for one on another arm. */
bool rondo_reader_lags(const struct rondo_accounts *accounts, s64 now_ns);

static inline bool rondo_other_arm_lags(const struct rondo_accounts *accounts, s64 now_ns)
{
	return now_ns < accounts->others_lag_ns;
}

/* Of the accounts of one kind that have a request waiting, the one furthest behind; or NULL. */
struct rondo_account *rondo_poorest(const struct rondo_accounts *accounts, bool scattered);

/* The least clock of that kind, with those in the drive; or RONDO_NEVER. */
s64 rondo_least_share_ns(const struct rondo_accounts *accounts, bool scattered);

#endif
