// SPDX-License-Identifier: GPL-2.0
#include "turn.h"
#include "../owed/floor.h"
#include "../who/flow.h"

/* A flow in need keeps the drive for so many seeks, or until a possible copy is this far ahead. */
#define NEED_TURN_VISITS	6
#define HORIZON_NS	(500 * RONDO_MS)
/* Among this many runs, a turn has to last a buffer for seconds. */
#define CROWD		16
#define CROWD_TURN_SECTORS	(12 * RONDO_MIB)
/* A second of the fastest stream, with its read-ahead; and how late it may make another. */
#define PICTURE_SECTORS	(16 * RONDO_MIB)
#define MOMENT_NS	(200 * RONDO_MS)
/* All shares have a turn within about this time, unless that would be shorter than the second. */
#define ROTA_NS		(1200 * RONDO_MS)
#define SHARE_TURN_NS	(64 * RONDO_MS)
/* Scattered requests have a turn this often, whatever their clocks say. */
#define SCATTERED_GAP_NS	(400 * RONDO_MS)
/* A client that rests still has a request served this often: it may be a small read in disguise. */
#define REST_NS		(100 * RONDO_MS)

/* A pool may have only four threads, and answers nobody once all wait for what is put off. */
#define POOLED_MAX	2

/* The drive is kept for twice the time in which a client answers, and for this much more. */
#define GRACE_NS	(500 * RONDO_US)
/* Bounds the search under the lock. */
#define SEARCH		16

bool rondo_turn_expects(const struct rondo_turn *turn, const struct rondo_account *account,
			s64 now_ns)
{
	return account->in_drive ? account->think_ns < rondo_visit_ns(turn->drive) :
				   account == turn->awaited && now_ns < turn->awaited_until_ns;
}

static s64 least_scattered_ns(const struct rondo_turn *turn, s64 now_ns)
{
	s64 least_ns = rondo_least_share_ns(turn->accounts, true);

	if (now_ns < turn->awaited_until_ns && turn->awaited->scattered)
		return rondo_min(least_ns, turn->awaited->share.key);
	return least_ns;
}

struct rondo_request *rondo_turn_scattered(const struct rondo_turn *turn, u64 sector, s64 now_ns)
{
	struct rondo_request *rq = rondo_queue_ahead(&turn->queue[RONDO_Q_SCATTERED], sector);
	struct rondo_account *account;
	s64 least_ns, lead_ns;
	u32 i;

	if (!rq || (turn->accounts->count[true] == 1 && turn->awaited == rq->account))
		return rq;
	least_ns = least_scattered_ns(turn, now_ns);
	for (i = 0; i <= SEARCH; i++, rq = rondo_queue_after(rq)) {
		account = i < SEARCH ? rq->account : rondo_poorest(turn->accounts, true);
		if (!account)
			break;
		/* One request at a time takes little from the others, and deepens the queue. */
		lead_ns = account->sharing > 1 ? 2 * RONDO_LEAD_NS : ROTA_NS;
		account->resting = account->share.key - least_ns > lead_ns >> account->resting;
		if (i == SEARCH)
			return account->resting ? NULL : rondo_account_first(account);
		if (!account->resting || now_ns - rq->queued_ns > account->sharing * REST_NS)
			return rq;
	}
	return NULL;
}

/* Going back for a part that is about to be asked for would cost two turns of the platter. */
static bool skips_a_part(const struct rondo_turn *turn, const struct rondo_request *rq)
{
	return rq->flow && rq->flow->shuffled && rq->sector > turn->drive->head &&
	       rondo_is_shuffled(rq, turn->drive->head);
}

/* Offers the next request of @account's turn. Returns false if it has none and expects none. */
static bool offer_next(struct rondo_turn *turn, const struct rondo_account *account, s64 now_ns)
{
	struct rondo_request *rq = rondo_account_first(account), *next;
	bool expected = !rq && rondo_turn_expects(turn, account, now_ns);

	if (account->scattered) {
		rq = rondo_turn_scattered(turn, turn->cursor[RONDO_Q_SCATTERED], now_ns);
		expected = !rq && least_scattered_ns(turn, now_ns) != RONDO_NEVER;
	} else if (rq && rq->line == RONDO_Q_WRITEBACK) {
		next = rondo_queue_ahead(rq->queue, turn->cursor[rq->line]);
		/* A long file stays just ahead of the sweep, and would starve the rest. */
		if (next->account == account &&
		    (!next->in_run || next->queued_ns - rq->queued_ns < HORIZON_NS))
			rq = next;
	} else if (rq && skips_a_part(turn, rq) && rondo_turn_expects(turn, account, now_ns)) {
		rq = NULL;
		expected = true;
	}
	turn->offer.rq = rq;
	turn->offer.hold = expected;
	return rq || expected;
}

/* Somebody waits for a first picture. A buffer that has only just asked lasts a moment longer. */
static bool picture_goes_first(const struct rondo_turn *turn, const struct rondo_request *steady,
			       s64 now_ns)
{
	const struct rondo_request *rq = rondo_neediest(turn->accounts, RONDO_OPENING);

	return rq && rq->flow->sectors <= PICTURE_SECTORS &&
	       now_ns - steady->by_need.key < MOMENT_NS;
}

/* Once the head has to move anyway, a sweep serves all recognised streams that soon need it. */
static struct rondo_request *needed(const struct rondo_turn *turn, enum rondo_urgency urgency,
				    s64 now_ns)
{
	struct rondo_request *first = rondo_neediest(turn->accounts, urgency), *rq;
	bool sweeping = urgency == RONDO_STEADY && (turn->urgency == urgency || turn->away);
	u32 i;

	if (first->by_need.key > now_ns + (sweeping ? HORIZON_NS / 2 : 0) &&
	    !(first->pooled && turn->accounts->pooled > POOLED_MAX))
		return NULL;
	if (urgency != RONDO_STEADY)
		return first;
	if (picture_goes_first(turn, first, now_ns))
		return NULL;
	rq = rondo_queue_ahead(&turn->queue[RONDO_Q_RECOGNISED], turn->cursor[RONDO_Q_RECOGNISED]);
	for (i = 0; rq && i < SEARCH; i++, rq = rondo_queue_after(rq))
		if (rq->account != turn->account && rq->by_need.key <= now_ns + HORIZON_NS)
			return rq;
	return first;
}

/* Many clients' clocks are slow to fall behind, so by those alone they would wait for seconds. */
static bool scattered_are_due(const struct rondo_turn *turn, s64 now_ns)
{
	const struct rondo_request *rq = rondo_queue_oldest(&turn->queue[RONDO_Q_SCATTERED]);

	return rq && !(rq->flags & RONDO_IDLE) &&
	       now_ns - rondo_max(rq->queued_ns, turn->scattered_ns) > SCATTERED_GAP_NS;
}

static struct rondo_account *poorest(const struct rondo_turn *turn)
{
	struct rondo_account *run = rondo_poorest(turn->accounts, false);
	struct rondo_account *scattered = rondo_poorest(turn->accounts, true);

	return !run || (scattered && scattered->share.key < run->share.key) ? scattered : run;
}

/* In a crowd all get as much in a turn, or the films on the inner tracks would freeze first. */
static s64 need_turn_ns(const struct rondo_turn *turn)
{
	bool short_of = turn->accounts->count[false] >= CROWD && turn->sectors < CROWD_TURN_SECTORS;

	return (short_of ? 2 : 1) * NEED_TURN_VISITS * rondo_visit_ns(turn->drive);
}

/* Whether the current turn has more coming to it. Only a share gives way to a need that @waits. */
static bool lasts(const struct rondo_turn *turn, bool waits, s64 now_ns)
{
	const struct rondo_account *account = turn->account, *rival;
	const struct rondo_request *rq = rondo_account_first(account);
	s64 clock_ns = account->share.key;

	/* Going back to a run is a seek, as going on to the next one is. */
	if (turn->away && turn->urgency == RONDO_NOT_URGENT && !account->scattered)
		return false;
	if (turn->used_ns < RONDO_TURN_MIN_NS)
		return true;
	if (turn->urgency != RONDO_NOT_URGENT)
		return turn->used_ns < need_turn_ns(turn) &&
		       (turn->urgency == RONDO_STEADY ||
			(rq ? rq->by_need.key : account->need_ns) <= now_ns + HORIZON_NS);
	/* A picture that starts on the first part of a turn would freeze for want of the rest. */
	if (waits)
		return rq && rq->urgency == RONDO_OPENING && turn->used_ns < need_turn_ns(turn) &&
		       rq->flow->sectors <= PICTURE_SECTORS;
	if (!turn->accounts->count[false] && account->scattered)
		return true;
	rival = account->scattered ? rondo_poorest(turn->accounts, false) : poorest(turn);
	if (!rival || turn->used_ns < SHARE_TURN_NS)
		return true;
	if (account->scattered)
		clock_ns = least_scattered_ns(turn, now_ns);
	else if (scattered_are_due(turn, now_ns))
		return false;
	/* Past its part of the rota, it goes on only for as long as it is behind. */
	if (turn->used_ns * turn->accounts->count[false] < ROTA_NS)
		clock_ns -= turn->accounts->count[true] ? RONDO_LEAD_NS : 2 * RONDO_LEAD_NS;
	return clock_ns <= rival->share.key;
}

void rondo_turn_offer(struct rondo_turn *turn, enum rondo_urgency most, s64 now_ns)
{
	const struct rondo_account *account;
	struct rondo_request *rq = NULL;
	enum rondo_urgency urgency = most;

	for (; urgency < RONDO_NOT_URGENT; urgency++) {
		rq = turn->accounts->needs[urgency].root ? needed(turn, urgency, now_ns) : NULL;
		if (rq)
			break;
	}
	turn->offer = (struct rondo_offer) {
		.urgency = turn->urgency, .urgent = rq || turn->urgency != RONDO_NOT_URGENT,
	};
	if (turn->account && turn->urgency >= most && lasts(turn, rq, now_ns) &&
	    offer_next(turn, turn->account, now_ns))
		return;

	turn->offer = (struct rondo_offer) { .urgency = urgency, .begins = true, .urgent = rq };
	if (rq)
		account = rq->account;
	else if (scattered_are_due(turn, now_ns))
		account = rondo_poorest(turn->accounts, true);
	else
		account = poorest(turn);
	/* Time that nobody else wants is not wasted on a buffer that could wait. */
	while (!account && most < RONDO_NOT_URGENT) {
		turn->offer.urgency = most;
		rq = rondo_neediest(turn->accounts, most++);
		account = rq ? rq->account : NULL;
	}
	if (account)
		offer_next(turn, account, now_ns);
}

void rondo_turn_sent(struct rondo_turn *turn, const struct rondo_request *rq, s64 time_ns)
{
	const struct rondo_request *offered = turn->offer.rq;

	turn->offer.rq = NULL;
	turn->away = rq->line == RONDO_Q_DISCRETE || rq->rank;
	if (rondo_begins_turn(rq)) {
		turn->urgency = rq->urgency;
		turn->account = rq->account;
		turn->used_ns = time_ns;
		turn->sectors = rq->sectors;
		return;
	}
	/* A sweep of the promised streams may take another scattered request in its place. */
	if (!offered || offered->line != rq->line || (rq != offered && !rq->account->scattered))
		return;
	turn->used_ns = (turn->offer.begins ? 0 : turn->used_ns) + time_ns;
	turn->sectors = (turn->offer.begins ? 0 : turn->sectors) + rq->sectors;
	turn->urgency = turn->offer.urgency;
	turn->account = rq->account;
	turn->cursor[rq->line] = rondo_end(rq);
	if (rq->account->scattered)
		turn->scattered_ns = rq->dispatched_ns;
}

void rondo_turn_done(struct rondo_turn *turn, const struct rondo_request *rq, s64 now_ns)
{
	s64 think_ns = rq->account->think_ns, most_ns;

	if (rq->line == RONDO_Q_DISCRETE)
		return;
	/* Idling is worth at most the seek that it saves. */
	most_ns = rondo_visit_ns(turn->drive);
	turn->awaited = rq->account;
	turn->awaited_until_ns = now_ns;
	if (think_ns < most_ns)
		turn->awaited_until_ns += rondo_min(2 * think_ns + GRACE_NS, most_ns);
}
