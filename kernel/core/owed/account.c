// SPDX-License-Identifier: GPL-2.0
#include "account.h"
#include "../who/flow.h"

#define WEIGHT		4
#define RUN_WEIGHT_MAX	7

/* No share is further from the level than this, however early or late it has been served. */
#define GAP_MAX_NS	RONDO_SECOND

/* A buffer needs about this much to last from one turn to the next on a full disk. */
#define LOW_BUFFER_NS	(3 * RONDO_SECOND)

/* Bounds the searches under the lock. */
#define SHUFFLED_MAX	32
#define WRITES_MAX	64

static s64 least_ns(const struct rondo_accounts *accounts)
{
	return rondo_min(rondo_least_share_ns(accounts, false),
			 rondo_least_share_ns(accounts, true));
}

/* Requests wait in order of age, but a run's parts in the order in which they are read. */
static struct rondo_link *place_for(struct rondo_account *account, const struct rondo_request *rq)
{
	struct rondo_link *place = &account->waiting;
	const struct rondo_request *last;
	unsigned int i;

	for (i = 0; i < SHUFFLED_MAX && rq->in_run && place->prev != &account->waiting; i++) {
		last = rondo_entry(place->prev, struct rondo_request, in_account);
		if (last->sector < rq->sector || !rondo_is_shuffled(rq, last->sector))
			break;
		place = place->prev;
	}
	return place;
}

void rondo_account_add(struct rondo_accounts *accounts, struct rondo_request *rq)
{
	struct rondo_account *account = rq->account;
	s64 level_ns = accounts->level_ns, saved_ns;

	rondo_list_add(place_for(account, rq), &rq->in_account);
	if (rq->urgency != RONDO_NOT_URGENT) {
		rondo_tree_add(&accounts->needs[rq->urgency], &rq->by_need, rq->by_need.key);
		accounts->pooled += rq->pooled;
	}
	if (rq->kind != RONDO_BULK || account->sharing++)
		return;
	/* One that comes straight back has not been absent, and keeps what it is owed. */
	saved_ns = account->think_ns == RONDO_NEVER ? RONDO_LEAD_NS : GAP_MAX_NS;
	/* One that has only just proved greedy went first until now, and is owed nothing. */
	if (account->favoured && rq->prompted)
		saved_ns = 0;
	/* A journal's commit may wait for writeback, so that does not wait for stragglers. */
	if (rq->line == RONDO_Q_WRITEBACK)
		level_ns = rondo_min(level_ns, rondo_least_share_ns(accounts, true));
	rondo_tree_add(&accounts->shares[account->scattered], &account->share,
		       rondo_max(account->share.key, level_ns - saved_ns));
	accounts->count[account->scattered]++;
}

void rondo_account_send(struct rondo_accounts *accounts, struct rondo_request *rq)
{
	rondo_list_remove(&rq->in_account);
	rq->account->in_drive++;
	if (rq->urgency != RONDO_NOT_URGENT) {
		rondo_tree_remove(&accounts->needs[rq->urgency], &rq->by_need);
		accounts->pooled -= rq->pooled;
	}
}

void rondo_account_unshare(struct rondo_accounts *accounts, const struct rondo_request *rq)
{
	struct rondo_account *account = rq->account;

	if (--account->sharing)
		return;
	rondo_tree_remove(&accounts->shares[account->scattered], &account->share);
	accounts->count[account->scattered]--;
}

void rondo_account_done(struct rondo_accounts *accounts, struct rondo_request *rq)
{
	rq->account->in_drive--;
	rq->account->favoured = rq->kind == RONDO_DISCRETE;
	if (rq->kind == RONDO_BULK)
		rondo_account_unshare(accounts, rq);
}

void rondo_account_charge(struct rondo_accounts *accounts, const struct rondo_request *rq,
			  s64 time_ns)
{
	struct rondo_account *account = rq->account;
	struct rondo_tree *tree = &accounts->shares[account->scattered];
	u32 runs = accounts->count[false], scattered = accounts->count[true];
	/* A scan is many threads and a copy is one, so runs count for more while outnumbered. */
	u32 run_weight = runs ? rondo_clamp(WEIGHT * scattered / runs, WEIGHT, RUN_WEIGHT_MAX) : 0;
	u32 weight = account->scattered ? WEIGHT : run_weight;
	u32 others = runs * run_weight + scattered * WEIGHT - weight;
	s64 clock_ns;

	/* Writeback stands for writers that cannot be counted, and recorders may be among them. */
	if (rq->line == RONDO_Q_WRITEBACK)
		weight = rondo_max(WEIGHT + 1, others / 3);
	accounts->level_ns += rondo_div(time_ns * WEIGHT, weight + others);
	clock_ns = rondo_max(account->share.key, accounts->level_ns - GAP_MAX_NS) +
		   rondo_div(time_ns * WEIGHT, weight);
	rondo_tree_remove(tree, &account->share);
	rondo_tree_add(tree, &account->share, rondo_min(clock_ns, accounts->level_ns + GAP_MAX_NS));
	accounts->level_ns = rondo_max(accounts->level_ns, least_ns(accounts) - RONDO_LEAD_NS);
}

s64 rondo_displaced_ns(const struct rondo_accounts *accounts, const struct rondo_request *rq)
{
	/* Any other run may be in need too, but one of them may be writeback. */
	u32 others = accounts->count[true] + (accounts->count[false] > 1);
	u32 all = rondo_sharers(accounts), most_pct;
	s64 lead_ns;

	if (least_ns(accounts) >= accounts->level_ns - 2 * RONDO_LEAD_NS)
		return 0;
	lead_ns = rq->flow ? rondo_fastest_lead_ns(rq->flow, rq->dispatched_ns) : RONDO_NEVER;
	most_pct = lead_ns < LOW_BUFFER_NS / 3 ? 34 : lead_ns < LOW_BUFFER_NS ? 50 : 100;
	/* Those keep three quarters of a fair share, or half of that while others open. */
	all *= rq->urgency == RONDO_FILLING ? 4 : 8;
	/* However wide a scan is, at most half of the disk; to save a film, just over a quarter. */
	return rondo_min(rondo_div(rq->media_ns * 3 * others, all - 3 * others),
			 rondo_div(rq->media_ns * most_pct, 100));
}

struct rondo_request *rondo_neediest(const struct rondo_accounts *accounts,
				     enum rondo_urgency urgency)
{
	struct rondo_node *node = rondo_tree_first(&accounts->needs[urgency]);

	return node ? rondo_entry(node, struct rondo_request, by_need) : NULL;
}

bool rondo_reader_lags(const struct rondo_accounts *accounts, s64 now_ns)
{
	const struct rondo_request *rq;
	enum rondo_urgency urgency;
	struct rondo_node *node;
	unsigned int i;

	for (urgency = RONDO_STEADY; urgency < RONDO_NOT_URGENT; urgency++) {
		node = rondo_tree_first(&accounts->needs[urgency]);
		for (i = 0; node && i < WRITES_MAX; i++, node = rondo_tree_next(node)) {
			rq = rondo_entry(node, struct rondo_request, by_need);
			if (!rondo_lags(rq, now_ns))
				break;
			if (!(rq->flags & RONDO_WRITE))
				return true;
		}
	}
	return false;
}

struct rondo_account *rondo_poorest(const struct rondo_accounts *accounts, bool scattered)
{
	struct rondo_node *node = rondo_tree_first(&accounts->shares[scattered]);

	for (; node; node = rondo_tree_next(node))
		if (rondo_account_first(rondo_entry(node, struct rondo_account, share)))
			return rondo_entry(node, struct rondo_account, share);
	return NULL;
}

s64 rondo_least_share_ns(const struct rondo_accounts *accounts, bool scattered)
{
	const struct rondo_node *node = rondo_tree_first(&accounts->shares[scattered]);

	return node ? node->key : RONDO_NEVER;
}
