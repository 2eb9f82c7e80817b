// SPDX-License-Identifier: GPL-2.0
#include "flow.h"

/* Time enough to wake a reader and to let it copy what it waited for. */
#define PROMPT_NS	(4 * RONDO_MS)

/* A file system may leave holes of this size in a file that it calls contiguous. */
#define HOLE_SECTORS	RONDO_MIB
/* A run survives a jump to another extent if its requests are this large. */
#define LARGE_SECTORS	(RONDO_MIB / 8)

/*
 * A run of 2 MiB is bulk. Pauses wear the run down by a sector in 65 us, which
 * is 8 MB/s, so an untagged player or a database's log never gets there.
 */
#define BULK_SECTORS	(2 * RONDO_MIB)
#define RUN_MAX_SECTORS	(8 * RONDO_MIB)
#define RUN_WEAR_SHIFT	16

/* Larger requests pay for their own seeks. */
#define SOLO_SECTORS	(RONDO_MIB / 2)
#define SOLO_FOLLOWERS	64

/* Longer than any round. */
#define PACE_MAX_NS	(16 * RONDO_SECOND)

void rondo_flows_init(struct rondo_flows *flows)
{
	unsigned int i;

	rondo_list_init(&flows->idle);
	for (i = 0; i < RONDO_FLOWS; i++) {
		flows->flow[i] = (struct rondo_flow) { .asked_ns = RONDO_LONG_AGO };
		flows->latest[i] = NULL;
		rondo_list_init(&flows->bucket[i]);
		rondo_list_init(&flows->flow[i].by_sector);
		rondo_list_add(&flows->idle, &flows->flow[i].idle);
	}
}

static struct rondo_link *bucket_of(struct rondo_flows *flows, u64 sector)
{
	return &flows->bucket[rondo_hash(sector, RONDO_FLOW_BITS)];
}

static struct rondo_flow *expecting(struct rondo_flows *flows, const struct rondo_request *rq)
{
	struct rondo_link *bucket = bucket_of(flows, rq->sector), *link;

	for (link = bucket->prev; link != bucket; link = link->prev) {
		struct rondo_flow *flow = rondo_entry(link, struct rondo_flow, by_sector);

		if (flow->next_sector == rq->sector && flow->write == !!(rq->flags & RONDO_WRITE))
			return flow;
	}
	return NULL;
}

static bool is_prompted(const struct rondo_flow *flow, s64 asked_ns)
{
	return flow->done_ns >= flow->asked_ns && asked_ns >= flow->done_ns &&
	       asked_ns - flow->done_ns <= PROMPT_NS;
}

/*
 * Starts a flow. Its owner may have jumped from @before, or may serve many
 * streams from one thread, so @before lends it hints but not its pace.
 */
static struct rondo_flow *start(struct rondo_flows *flows, const struct rondo_request *rq,
				const struct rondo_flow *before)
{
	struct rondo_flow fresh = {
		.asks = 1,
		.asked_ns = rq->asked_ns,
		.admitted_ns = rq->asked_ns,
		.unprompted_ns = rq->asked_ns,
		.done_ns = RONDO_LONG_AGO,
		.write = rq->flags & RONDO_WRITE,
	};
	struct rondo_flow *flow;

	if (rondo_list_empty(&flows->idle))
		return NULL;
	if (before) {
		fresh.prompted = is_prompted(before, rq->asked_ns);
		fresh.think_ns = PROMPT_NS;
		if (!fresh.prompted)
			fresh.guess_ns = rondo_clamp(rq->asked_ns - before->asked_ns, 0,
						     PACE_MAX_NS);
		if (rq->sectors >= LARGE_SECTORS && rondo_flow_is_bulk(before) &&
		    (fresh.prompted || before->outstanding)) {
			fresh.run_sectors = before->run_sectors;
			fresh.think_ns = before->think_ns;
		}
	}
	flow = rondo_entry(flows->idle.next, struct rondo_flow, idle);
	rondo_list_remove(&flow->idle);
	rondo_list_remove(&flow->by_sector);
	*flow = fresh;
	rondo_list_init(&flow->idle);
	rondo_list_init(&flow->by_sector);
	return flow;
}

/* Too short a pace costs a little efficiency, too long a one a glitch: fall fast, rise slowly. */
static void learn_pace(struct rondo_flow *flow, s64 asked_ns)
{
	s64 sample_ns = rondo_div(rondo_max(asked_ns - flow->unprompted_ns, 0), flow->asks);

	sample_ns = rondo_clamp(sample_ns, RONDO_ASK_NS, PACE_MAX_NS);
	if (!flow->pace_ns)
		flow->pace_ns = flow->warm || flow->asks == 1 ? sample_ns : 0;
	else if (sample_ns < flow->pace_ns)
		flow->pace_ns = sample_ns + (flow->pace_ns - sample_ns) / 8;
	else
		flow->pace_ns += rondo_min(sample_ns - flow->pace_ns, 2 * flow->pace_ns) / 4;
	flow->warm = true;
}

static void note_ask(struct rondo_flow *flow, s64 asked_ns)
{
	s64 pause_ns = asked_ns - flow->done_ns;

	if (flow->done_ns < flow->admitted_ns && asked_ns - flow->admitted_ns <= RONDO_ASK_NS)
		return;
	if (!flow->outstanding && pause_ns > 0)
		flow->run_sectors -= rondo_min(pause_ns >> RUN_WEAR_SHIFT, flow->run_sectors);

	flow->prompted = is_prompted(flow, asked_ns);
	if (flow->prompted) {
		flow->think_ns += (pause_ns - flow->think_ns) / 4;
		flow->asks = rondo_min(flow->asks + 1, 1 << 30);
	} else {
		learn_pace(flow, asked_ns);
		flow->stretch_ns -= flow->stretch_ns / 32;
		flow->unprompted_ns = asked_ns;
		flow->asks = 1;
	}
	flow->asked_ns = asked_ns;
	flow->admitted_ns = asked_ns;
	flow->ask_sectors = 0;
}

void rondo_flow_grown(struct rondo_flows *flows, struct rondo_request *rq, u32 sectors)
{
	struct rondo_flow *flow = rq->flow;

	if (!flow)
		return;
	flow->run_sectors = rondo_min((s64)flow->run_sectors + sectors, RUN_MAX_SECTORS);
	flow->ask_sectors = rondo_min((s64)flow->ask_sectors + sectors, 64 * RONDO_MIB);
	flow->next_sector = rondo_end(rq);
	rondo_list_remove(&flow->by_sector);
	rondo_list_add(bucket_of(flows, flow->next_sector), &flow->by_sector);
}

void rondo_flow_join(struct rondo_flows *flows, struct rondo_request *rq)
{
	struct rondo_flow **latest = &flows->latest[rondo_hash(rq->owner, RONDO_FLOW_BITS)];
	struct rondo_flow *flow = expecting(flows, rq), *before = *latest;

	/* A file system lays different recorders' files end to end. */
	if (flow && flow->write && rq->kind == RONDO_CONTINUOUS && flow->owner != rq->owner)
		flow = NULL;
	if (before && (before->owner != rq->owner || before->write != !!(rq->flags & RONDO_WRITE)))
		before = NULL;
	if (!flow && before && rq->sectors >= LARGE_SECTORS &&
	    rq->sector - before->next_sector <= HOLE_SECTORS)
		flow = before;

	if (flow)
		note_ask(flow, rq->asked_ns);
	else
		flow = start(flows, rq, before);
	rq->flow = flow;
	if (!flow)
		return;
	rondo_list_remove(&flow->idle);
	/* The rest of the ask could not be submitted meanwhile, and is no sign of a quick pace. */
	if (rq->queued_ns - rq->asked_ns > RONDO_ASK_NS)
		flow->admitted_ns = rq->queued_ns;
	flow->outstanding++;
	flow->owner = rq->owner;
	*latest = flow;
	rondo_flow_grown(flows, rq, rq->sectors);
}

void rondo_flow_leave(struct rondo_flows *flows, struct rondo_request *rq, s64 now_ns)
{
	struct rondo_flow *flow = rq->flow;

	if (!flow)
		return;
	flow->done_ns = now_ns;
	if (!--flow->outstanding)
		rondo_list_add(&flows->idle, &flow->idle);
	rq->flow = NULL;
}

bool rondo_flow_is_bulk(const struct rondo_flow *flow)
{
	return flow && flow->run_sectors >= BULK_SECTORS;
}

/*
 * What one ask brings lasts until the next, so that is when it is due. While
 * the pace is unknown the deadline is a round, but bulk work does not get to
 * use that time; nor does it when the stream is catching up.
 *
 * A stream that catches up in small requests, each prompted by the last, goes
 * solo: with anything else in the drive, each of them would cost a seek.
 */
void rondo_flow_date(struct rondo_request *rq, s64 round_ns)
{
	const struct rondo_flow *flow = rq->flow;
	s64 allowed_ns = round_ns, held_ns = 0;

	if (flow && flow->pace_ns) {
		allowed_ns = rondo_min(rondo_max(flow->pace_ns, flow->stretch_ns), round_ns);
		/* The page cache hides a stretched wait; a direct reader may have no buffer. */
		held_ns = rq->flags & RONDO_AHEAD ? allowed_ns : flow->pace_ns;
	} else if (flow) {
		held_ns = flow->guess_ns / 2;
	}
	rq->deadline_ns = rq->asked_ns + allowed_ns;
	rq->release_ns = rq->asked_ns + (flow && flow->prompted ? 0 : held_ns);
	rq->solo = flow && rq->sectors <= SOLO_SECTORS &&
		   (flow->prompted || flow->stretch_ns > flow->pace_ns);
	if (rq->solo && flow->pace_ns && flow->outstanding == 1)
		rq->follow_ns = rq->transfer_ns *
				rondo_min(rondo_div(allowed_ns, flow->pace_ns), SOLO_FOLLOWERS);
}

/*
 * Eight players that each read 128 KiB every 32 ms ask for more seeks than a
 * disk can make. They can be served, in fewer and longer visits in which each
 * catches up. So a quick stream's deadlines can be stretched: to a quarter of a
 * round, or to half if it reads ahead. They shrink back by themselves.
 */
void rondo_flow_stretch(const struct rondo_request *rq, s64 round_ns)
{
	struct rondo_flow *flow = rq->flow;

	if (flow)
		flow->stretch_ns = rondo_min(2 * rondo_max(flow->stretch_ns, flow->pace_ns),
					     round_ns >> (rq->flags & RONDO_AHEAD ? 1 : 2));
}

u64 rondo_flow_catch_up_sectors(const struct rondo_flow *flow)
{
	u64 asks = flow->pace_ns ? 2 + rondo_div(2 * flow->stretch_ns, flow->pace_ns) : 0;

	return rondo_max(asks * flow->ask_sectors, 2 * RONDO_MIB);
}

u32 rondo_flows_active(const struct rondo_flows *flows, s64 since_ns)
{
	unsigned int i;
	u32 active = 0;

	for (i = 0; i < RONDO_FLOWS; i++)
		active += flows->flow[i].asked_ns >= since_ns &&
			  (flows->flow[i].warm || flows->flow[i].asks > 1);
	return active;
}
