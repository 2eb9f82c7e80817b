// SPDX-License-Identifier: GPL-2.0
#include "claim.h"

/* A flow starts this far behind: a player wants a second of data before it shows a picture. */
#define OPENING_NS	RONDO_SECOND
/* Enough for a first picture, and to last until its next turn on a full disk. */
#define FIRST_SECTORS	(24 * RONDO_MIB)
/* Most players have filled their buffers and paused after this much. */
#define OPENING_SECTORS	(128 * RONDO_MIB)
/* No player's buffer lasts longer than this. */
#define BUFFER_MAX_NS	(80 * RONDO_SECOND)
/* With up to this many, writeback's share is about what the fastest stream needs. */
#define FEW_RUNS	4

void rondo_claims_init(struct rondo_claims *claims)
{
	unsigned int i;

	rondo_flows_init(&claims->flows);
	rondo_clients_init(&claims->clients);
	for (i = 0; i < RONDO_FLOWS; i++)
		rondo_list_init(&claims->of_flow[i].waiting);
	for (i = 0; i < RONDO_CLIENTS; i++) {
		rondo_list_init(&claims->of_client[i].waiting);
		claims->of_client[i].scattered = true;
	}
	for (i = 0; i < 1 << RONDO_WRITEBACK_BITS; i++)
		rondo_list_init(&claims->writeback[i].waiting);
	rondo_list_init(&claims->rest.waiting);
	claims->rest.scattered = true;
}

/* Moves the clocks of a flow on. Its buffer is taken to empty as fast as any stream's can. */
static void deliver(struct rondo_claims *claims, const struct rondo_request *rq, u64 sectors)
{
	struct rondo_account *account = rondo_account_of(claims, rq->flow);
	s64 rate = rondo_max(RONDO_STREAM_RATE, rq->flags & RONDO_ASYNC ? 2 * rq->flow->rate : 0);
	s64 lasts_ns = rondo_div(sectors * RONDO_SECOND, rate), each_ns, most_ns;
	const struct rondo_reservation *booked = rq->reservation;

	if (booked) {
		each_ns = rondo_reservation_lasts_ns(booked, sectors << RONDO_SECTOR_SHIFT);
		each_ns = rondo_min(each_ns, BUFFER_MAX_NS) * rondo_max(booked->streams, 1);
		lasts_ns = rondo_min(lasts_ns, each_ns);
		most_ns = rq->asked_ns + rondo_reservation_burst_ns(booked, claims->round_ns) / 2;
		/* One stream may run at twice the mean of them all. */
		account->booked_ns = rondo_max(account->booked_ns, rq->asked_ns) + each_ns / 2;
		account->booked_ns = rondo_min(account->booked_ns, most_ns);
	}
	account->need_ns = rondo_min(account->need_ns + lasts_ns, rq->asked_ns + BUFFER_MAX_NS);
}

/* A player has one read under way, or two windows of read-ahead. Only a copy keeps more. */
static bool keeps_a_queue(const struct rondo_request *rq)
{
	return !(rq->flags & RONDO_AHEAD) && rq->flow->prompted && rq->flow->outstanding > 2 &&
	       rq->flow->ask_sectors == rq->sectors;
}

/* What a run is owed that has not shown itself to be a stream, nor outgrown any buffer. */
static enum rondo_urgency benefit_of_doubt(const struct rondo_claims *claims,
					   const struct rondo_request *rq)
{
	/* Recorders are recognised once they catch up. Many other runs would never let them. */
	if (rq->flags & RONDO_ASYNC)
		return claims->accounts.count[false] > FEW_RUNS ? RONDO_FILLING : RONDO_NOT_URGENT;
	if (keeps_a_queue(rq))
		return RONDO_NOT_URGENT;
	return !rq->account->scanning && rq->flow->burst_sectors < OPENING_SECTORS &&
	       rq->flow->rate <= RONDO_STREAM_RATE ? RONDO_OPENING : RONDO_FILLING;
}

/* Sets when a request with a flow is needed, and how urgent it is from then on. */
static void date_need(struct rondo_claims *claims, struct rondo_request *rq, bool greedy)
{
	const struct rondo_flow *flow = rq->flow;
	struct rondo_account *account = rq->account;
	s64 spare_ns = 0, lead_ns;

	if (rq->seeks) {
		/* A scan opens one file after another, and nobody waits for a picture. */
		account->need_ns = rq->asked_ns + (greedy ? 0 : -OPENING_NS);
		account->scanning = greedy;
		account->booked_ns = 0;
		account->lapsed = false;
		account->promised_ns = RONDO_LONG_AGO;
		account->stretch_ns = 0;
		account->think_ns = flow->prompted ? flow->think_ns : RONDO_NEVER;
		/* Most requests that begin a flow also end it. */
		if (rq->sectors < RONDO_MIB / 8)
			return;
	}
	lead_ns = rondo_fastest_lead_ns(flow, rq->asked_ns);
	if (rondo_flow_lead_ns(flow, rq->asked_ns) < RONDO_FILLED_NS) {
		rq->urgency = RONDO_STEADY;
		/* It asks well before it needs the data, unless it is stopped until then. */
		if (rq->flags & (RONDO_AHEAD | RONDO_ASYNC) || (rq->in_run && !flow->write))
			spare_ns = rondo_min(flow->pace_ns, claims->round_ns) / 2;
	} else if (rq->in_run && lead_ns < BUFFER_MAX_NS) {
		rq->urgency = benefit_of_doubt(claims, rq);
	}
	/* After a pause, nothing is known of its buffer but that it wants more. */
	if (flow->burst_sectors == rq->sectors &&
	    (rq->urgency == RONDO_STEADY || flow->sectors > RONDO_STREAM_RATE))
		account->need_ns = rq->asked_ns + spare_ns;
	/* A thread that serves many answers nobody while it waits, even for a full buffer. */
	if (flow->shared && !flow->write && flow->burst_sectors < OPENING_SECTORS)
		account->need_ns = rondo_min(account->need_ns, rq->asked_ns);
	/* When the disk cannot meet all needs, those who may run dry are ahead of the rest. */
	account->need_ns = rondo_max(account->need_ns,
				     rq->asked_ns - (OPENING_NS >> (lead_ns > RONDO_FILLED_NS)));
	account->think_ns = rondo_flow_will_answer(flow) ? flow->think_ns : RONDO_NEVER;
	rq->by_need.key = account->need_ns;
	/* The first picture comes before whatever else has been kept waiting. */
	if (rq->urgency == RONDO_OPENING && flow->sectors <= FIRST_SECTORS)
		rq->by_need.key -= RONDO_FILLED_NS;
	deliver(claims, rq, rq->sectors);
}

static enum rondo_queue_id line_for(const struct rondo_claims *claims,
				    const struct rondo_request *rq, bool greedy)
{
	if (rq->flags & RONDO_NO_DATA)
		return RONDO_Q_WRITEBACK;
	/* Others wait for the journal, and for an idle task's metadata, behind its locks. */
	if (rq->flags & RONDO_META && !(rq->flags & RONDO_ASYNC) &&
	    (!greedy || rq->flags & (RONDO_WRITE | RONDO_IDLE)))
		return RONDO_Q_DISCRETE;
	if (rq->urgency == RONDO_STEADY && !(rq->flags & RONDO_IDLE) && (rq->in_run || !greedy))
		return RONDO_Q_RECOGNISED;
	if (rq->flags & RONDO_ASYNC)
		return RONDO_Q_WRITEBACK;
	if (rq->in_run)
		return RONDO_Q_RUNS;
	/* Whoever is over its rate does not ask little, and a full disk cannot wait to see that. */
	greedy |= rq->excess && claims->crowded;
	/* Only discrete writes are gathered to share a flush. */
	if (rq->flags & RONDO_WRITE && rondo_other_arm_lags(&claims->accounts, rq->asked_ns))
		greedy = false;
	return rq->flags & RONDO_IDLE || (greedy && !claims->rationed) ? RONDO_Q_SCATTERED :
									  RONDO_Q_DISCRETE;
}

void rondo_claim(struct rondo_claims *claims, struct rondo_request *rq)
{
	struct rondo_flow *expecting = rondo_flow_expecting(&claims->flows, rq);
	bool greedy = false;

	rq->claimant = rondo_claimant_in(claims, rq, expecting);
	rq->urgency = RONDO_NOT_URGENT;
	rq->deadline_ns = RONDO_NEVER;
	rq->account = &claims->rest;
	rq->seeks = !expecting;
	if (!(rq->flags & (RONDO_ASYNC | RONDO_REALTIME)))
		greedy = rondo_client_join(&claims->clients, rq, expecting &&
					   expecting->burst_sectors >= RONDO_MIB, claims->discrete);
	if (!(rq->flags & (RONDO_NO_DATA | RONDO_META)))
		rondo_flow_join(&claims->flows, rq, expecting, greedy);
	if (rq->flow) {
		rq->account = rondo_account_of(claims, rq->flow);
		date_need(claims, rq, greedy);
	}

	rq->line = rondo_is_tagged(rq) && rondo_promise(claims, rq, greedy) ? RONDO_Q_STREAMS :
		   line_for(claims, rq, greedy);
	rq->kind = rq->line <= RONDO_Q_RECOGNISED ? RONDO_CONTINUOUS :
		   rq->line == RONDO_Q_DISCRETE ? RONDO_DISCRETE : RONDO_BULK;
	if (rq->line == RONDO_Q_RECOGNISED)
		rq->deadline_ns = rondo_max(rq->by_need.key, rq->asked_ns) + claims->round_ns / 2;
	else if (!rq->rank && (rq->line < RONDO_Q_RUNS || rq->flags & RONDO_IDLE))
		rq->urgency = RONDO_NOT_URGENT;
	if (rq->line == RONDO_Q_WRITEBACK) {
		rq->account = &claims->writeback[rondo_hash(rq->owner, RONDO_WRITEBACK_BITS)];
		rq->account->think_ns = RONDO_NEVER;
	} else if (rq->line == RONDO_Q_SCATTERED || rq->line == RONDO_Q_DISCRETE) {
		rq->account = rq->client ? &claims->of_client[rq->client - claims->clients.client] :
					   &claims->rest;
		rq->account->think_ns = rq->prompted ? rq->client->think_ns : RONDO_NEVER;
	}
	rondo_account_add(&claims->accounts, rq);
}

void rondo_claim_acquit(struct rondo_claims *claims, struct rondo_request *rq)
{
	if (rq->flow && rq->seeks) {
		rondo_account_of(claims, rq->flow)->scanning = false;
		rondo_account_of(claims, rq->flow)->need_ns = rq->asked_ns - OPENING_NS;
	}
	rondo_account_unshare(&claims->accounts, rq);
	rq->line = RONDO_Q_DISCRETE;
	rq->kind = RONDO_DISCRETE;
}

void rondo_claim_grown(struct rondo_claims *claims, struct rondo_request *rq,
		       const struct rondo_request *part)
{
	if (rq->reservation && rq->line == RONDO_Q_STREAMS && !rq->excess)
		rondo_reservation_charge(rq, part->sectors, false, false, claims->round_ns);
	if (rq->flow && rq->flow->next_sector == part->sector) {
		rondo_flow_extend(&claims->flows, rq->flow, part);
		deliver(claims, rq, part->sectors);
	}
}

void rondo_claim_end(struct rondo_claims *claims, struct rondo_request *rq, s64 now_ns)
{
	if (rq->reservation) {
		rq->reservation->requests++;
		rq->reservation->bytes += (u64)rq->sectors << RONDO_SECTOR_SHIFT;
		rq->reservation->late += rq->rank && rondo_was_late(rq, now_ns);
		rq->reservation->excess += rq->excess;
	}
	if (rq->flow && rq->rank && rondo_was_late(rq, now_ns))
		rondo_stretch(rq, claims->round_ns);
	if (rq->flow)
		rondo_flow_leave(&claims->flows, rq->flow, now_ns);
	if (rq->client)
		rondo_client_leave(&claims->clients, rq, now_ns);
	rondo_account_done(&claims->accounts, rq);
}

struct rondo_census rondo_count_streams(const struct rondo_claims *claims, s64 now_ns)
{
	struct rondo_census census = { };
	unsigned int i;

	for (i = 0; i < RONDO_FLOWS; i++) {
		const struct rondo_flow *flow = &claims->flows.flow[i];
		s64 lead_ns = rondo_flow_lead_ns(flow, now_ns), recent_ns = 2 * claims->round_ns;

		if (flow->kept && now_ns - claims->of_flow[i].promised_ns <= recent_ns) {
			census.promised++;
		} else if (lead_ns < BUFFER_MAX_NS && (flow->outstanding || now_ns - flow->done_ns <
			   rondo_min(2 * flow->cycle_ns, BUFFER_MAX_NS) + recent_ns)) {
			census.recognised++;
			census.starving += flow->outstanding && lead_ns < -2 * RONDO_SECOND;
			census.rate += flow->rate << RONDO_SECTOR_SHIFT;
		}
	}
	return census;
}
