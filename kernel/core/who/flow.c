// SPDX-License-Identifier: GPL-2.0
#include "flow.h"

/* Time enough to wake a reader and to let it copy what it waited for. */
#define PROMPT_NS	(4 * RONDO_MS)
/* Writeback stops for the journal too. Only after this long has it run out of work. */
#define SLEEP_NS	(250 * RONDO_MS)
/* Longer than any round. */
#define PACE_MAX_NS	(16 * RONDO_SECOND)
/* The rate is a mean over about this long. */
#define SPAN_NS		(8 * RONDO_SECOND)
/* One flow of writeback carries all the recorders of a cgroup. */
#define RECORDERS	4
#define SLOWEST_RATE	12	/* sectors a second: 48 kbit/s */
/* No player holds more than this. */
#define BUFFER_SECTORS	(1024 * RONDO_MIB)

/* A file system or an array may leave holes of this size in a contiguous file. */
#define HOLE_SECTORS	RONDO_MIB
/* A smaller read at a new place is a seek, after which read-ahead starts small. */
#define LARGE_SECTORS	(RONDO_MIB / 8)
#define BLOCK_SECTORS	8
#define EVIDENCE_MAX	8

void rondo_flows_init(struct rondo_flows *flows)
{
	unsigned int i;

	rondo_list_init(&flows->idle[0]);
	rondo_list_init(&flows->idle[1]);
	for (i = 0; i < RONDO_FLOWS; i++) {
		rondo_list_init(&flows->bucket[i]);
		rondo_list_init(&flows->flow[i].by_sector);
		rondo_list_add(&flows->idle[0], &flows->flow[i].idle);
	}
}

static void expect(struct rondo_flows *flows, struct rondo_flow *flow, u64 sector)
{
	flow->next_sector = sector;
	rondo_list_move(&flows->bucket[rondo_hash(sector, RONDO_FLOW_BITS)], &flow->by_sector);
}

/* Writeback has slots of its own, or a scan with a process for each file would overwrite them. */
static u32 slot_of(const struct rondo_request *rq)
{
	return rq->flags & RONDO_ASYNC ? RONDO_FLOWS + rondo_hash(rq->owner, RONDO_CGROUP_BITS) :
					 rondo_hash(rq->owner, RONDO_FLOW_BITS);
}

struct rondo_flow *rondo_flow_before(const struct rondo_flows *flows,
				     const struct rondo_request *rq)
{
	struct rondo_flow *flow = flows->latest[slot_of(rq)];

	return flow && flow->owner == rq->owner && flow->write == !!(rq->flags & RONDO_WRITE) ?
	       flow : NULL;
}

static bool is_same_ask(const struct rondo_flow *flow, s64 asked_ns)
{
	return flow->done_ns < flow->admitted_ns && asked_ns - flow->admitted_ns <= RONDO_ASK_NS;
}

static unsigned int stretch_of(u64 sector, int step)
{
	return rondo_hash((sector >> RONDO_SHUFFLE_SHIFT) + step, RONDO_FLOW_BITS);
}

/* Read-ahead that has got going. Over USB it comes in requests of 120 KiB. */
static bool is_window(const struct rondo_request *rq)
{
	return rq->flags & RONDO_AHEAD &&
	       (rq->sectors > 2 * LARGE_SECTORS || rq->flags & RONDO_FULL_SIZE);
}

/* Whether @rq is a window of read-ahead near the end of @flow, or the rest of one. */
static inline bool is_part(const struct rondo_flow *flow, const struct rondo_request *rq)
{
	return rondo_is_shuffled(rq, flow->next_sector) && flow->sectors && !flow->write &&
	       (rq->sectors > 2 * LARGE_SECTORS ||
		(flow->owner == rq->owner && is_same_ask(flow, rq->asked_ns)));
}

static inline struct rondo_flow *flow_at(const struct rondo_flows *flows,
					 const struct rondo_request *rq, u64 sector)
{
	const struct rondo_link *bucket = &flows->bucket[rondo_hash(sector, RONDO_FLOW_BITS)];
	struct rondo_flow *flow;
	struct rondo_link *link;

	for (link = bucket->prev; link != bucket; link = link->prev) {
		flow = rondo_entry(link, struct rondo_flow, by_sector);
		/* A file system lays different recorders' files end to end. */
		if (flow->next_sector == sector && flow->write == !!(rq->flags & RONDO_WRITE) &&
		    !(flow->write && rq->flags & RONDO_REALTIME && flow->owner != rq->owner))
			return flow;
	}
	return NULL;
}

struct rondo_flow *rondo_flow_expecting(const struct rondo_flows *flows,
					const struct rondo_request *rq)
{
	struct rondo_flow *flow = flow_at(flows, rq, rq->sector);
	int step;

	if (flow)
		return flow;
	/* After a sync, a recorder writes its unfinished block again. So does a database's log. */
	if (rq->flags & RONDO_WRITE) {
		flow = flow_at(flows, rq, rq->sector + BLOCK_SECTORS);
		return flow && flow->ask_sectors >= LARGE_SECTORS ? flow : NULL;
	}
	for (step = -1; step <= 1 && rq->flags & RONDO_AHEAD; step++) {
		flow = flows->nearby[stretch_of(rq->sector, step)];
		if (flow && is_part(flow, rq))
			return flow;
	}
	return NULL;
}

static bool is_prompted(const struct rondo_flow *flow, s64 asked_ns)
{
	return flow->done_ns >= flow->asked_ns && asked_ns >= flow->done_ns &&
	       asked_ns - flow->done_ns <= PROMPT_NS;
}

/* Whether @rq is the next extent of the file that its thread was last at. */
static bool jumps_on(const struct rondo_flow *flow, const struct rondo_request *rq)
{
	if (rq->flags & RONDO_AHEAD && is_same_ask(flow, rq->asked_ns) &&
	    (is_window(rq) ||
	     ((flow->in_order || flow->ask_sectors > 2 * LARGE_SECTORS) &&
	      rq->asked_ns - flow->admitted_ns < RONDO_ASK_NS / 8)))
		return true;
	if (rq->sectors < LARGE_SECTORS && !(rq->flags & RONDO_FULL_SIZE))
		return false;
	if (rq->sector - flow->next_sector <= HOLE_SECTORS)
		return true;
	/* A promise is to one file. Otherwise, where a writer's data goes is not its choice. */
	if (flow->write)
		return !rq->reservation && !(rq->flags & RONDO_REALTIME);
	return flow->in_order &&
	       flow->alone >= (is_prompted(flow, rq->asked_ns) ? 1 : EVIDENCE_MAX);
}

/* Its thread may have left @before, or may serve many streams: that lends a guess, not its pace. */
static struct rondo_flow *start(struct rondo_flows *flows, const struct rondo_request *rq,
				const struct rondo_flow *before)
{
	struct rondo_link *idle = &flows->idle[flows->kept > RONDO_FLOWS / 2];
	bool prompted = before && is_prompted(before, rq->asked_ns);
	/* A thread that was woken for a small read, and now for this, is a server's. */
	bool shared = before && !prompted && (before->shared || before->sectors < LARGE_SECTORS);
	s64 guess_ns = before && !prompted ? rq->asked_ns - before->asked_ns : 0;
	struct rondo_flow *flow;

	if (rondo_list_empty(idle))
		return NULL;
	flow = rondo_entry(idle->next, struct rondo_flow, idle);
	flows->kept -= flow->kept;
	flow->kept = false;
	__builtin_memset(&flow->sectors, 0, sizeof(*flow) - offsetof(struct rondo_flow, sectors));
	flow->asks = 1;
	flow->began_ns = rq->asked_ns;
	flow->asked_ns = rq->asked_ns;
	flow->admitted_ns = rq->asked_ns;
	flow->unprompted_ns = rq->asked_ns;
	flow->done_ns = RONDO_LONG_AGO;
	flow->guess_ns = rondo_clamp(guess_ns, 0, PACE_MAX_NS);
	flow->think_ns = before ? PROMPT_NS : 0;
	flow->write = rq->flags & RONDO_WRITE;
	flow->prompted = prompted;
	flow->shared = shared;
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

/*
 * A buffer is equally full at the end of each pause. What came before the first only filled it.
 * Even a flood of writeback begins in fits and starts, so its rate takes longer to tell.
 */
static void learn_rate(struct rondo_flow *flow, s64 asked_ns, bool writeback)
{
	if (flow->woke_ns) {
		for (; flow->span_ns > SPAN_NS; flow->span_ns /= 2)
			flow->span_sectors /= 2;
		flow->cycle_ns = rondo_max(asked_ns - flow->woke_ns, PROMPT_NS);
		flow->span_ns += flow->cycle_ns;
		flow->span_sectors = rondo_min(flow->span_sectors + flow->burst_sectors, 1LL << 32);
		if (!writeback || flow->span_ns >= SPAN_NS / 2)
			flow->rate = rondo_div(flow->span_sectors * RONDO_SECOND, flow->span_ns);
	}
	flow->woke_ns = asked_ns;
	flow->began_ns = asked_ns;
	flow->burst_sectors = 0;
}

static void note_ask(struct rondo_flow *flow, const struct rondo_request *rq)
{
	s64 asked_ns = rq->asked_ns, pause_ns = asked_ns - flow->done_ns;

	flow->prompted = is_prompted(flow, asked_ns);
	if (flow->prompted) {
		flow->think_ns += (pause_ns - flow->think_ns) / 4;
		flow->asks = rondo_min(flow->asks + 1, 1 << 30);
	} else {
		learn_pace(flow, asked_ns);
		if (!flow->outstanding &&
		    pause_ns > (rq->flags & RONDO_ASYNC ? SLEEP_NS : PROMPT_NS))
			learn_rate(flow, asked_ns, rq->flags & RONDO_ASYNC);
		flow->unprompted_ns = asked_ns;
		flow->asks = 1;
	}
	flow->asked_ns = asked_ns;
	flow->admitted_ns = asked_ns;
	flow->earlier_sectors = flow->ask_sectors;
	flow->ask_sectors = 0;
}

void rondo_flow_extend(struct rondo_flows *flows, struct rondo_flow *flow,
		       const struct rondo_request *rq)
{
	struct rondo_flow **latest = &flows->latest[slot_of(rq)];
	bool part = is_part(flow, rq), jumps = rq->sector != flow->next_sector && !part;
	bool same_ask = is_same_ask(flow, rq->asked_ns);

	if (flow->sectors) {
		/* The pieces of one large random read are in order too. */
		flow->in_order = rondo_clamp(flow->in_order + (same_ask ? jumps : jumps ? -1 : 2),
					     0, EVIDENCE_MAX);
		flow->alone = *latest != flow || flow->owner != rq->owner ? 0 :
			      rondo_min(flow->alone + 2 * !same_ask, EVIDENCE_MAX);
	}
	if (flow->sectors && !same_ask) {
		note_ask(flow, rq);
		flow->shared = flow->owner == rq->owner && (flow->shared || *latest != flow);
		flows->kept += !flow->kept;
		flow->kept = true;
	}
	/* The rest of the ask could not be submitted meanwhile, and is no sign of a quick pace. */
	if (rq->queued_ns - rq->asked_ns > RONDO_ASK_NS)
		flow->admitted_ns = rq->queued_ns;
	flow->sectors += rq->sectors;
	flow->burst_sectors = rondo_min(flow->burst_sectors + rq->sectors, 1LL << 32);
	flow->ask_sectors = rondo_min((s64)flow->ask_sectors + rq->sectors, 64 * RONDO_MIB);
	flow->owner = rq->owner;
	*latest = flow;
	if (part && rondo_end(rq) <= flow->next_sector)
		flow->shuffled = true;
	else
		expect(flows, flow, rondo_end(rq));
	if (rq->flags & RONDO_AHEAD && rq->sectors > 2 * LARGE_SECTORS)
		flows->nearby[stretch_of(flow->next_sector, 0)] = flow;
}

void rondo_flow_join(struct rondo_flows *flows, struct rondo_request *rq, struct rondo_flow *flow,
		     bool greedy)
{
	struct rondo_flow *before = rondo_flow_before(flows, rq), *heir;
	u32 *pool = &flows->pools[rondo_hash(rq->family, RONDO_POOL_BITS)];
	bool returns;

	/* A scan of a small file often comes to where an earlier read of it ended. */
	if (greedy && flow != before && rq->sectors <= LARGE_SECTORS && !(rq->flags & RONDO_AHEAD))
		flow = NULL;
	if (before && (!flow || (!flow->sectors && is_same_ask(before, rq->asked_ns))) &&
	    jumps_on(before, rq)) {
		/* If that was a mistake, its reader comes back, and must not take over a third. */
		heir = before->write ? NULL : start(flows, rq, NULL);
		if (heir) {
			expect(flows, heir, before->next_sector);
			rondo_list_move(&flows->idle[0], &heir->idle);
		}
		flow = before;
	}
	/* It was a mistake, so this thread has several files under way. */
	returns = before && flow && !flow->sectors;
	rq->flow = flow && flow->sectors ? flow : start(flows, rq, before);
	flow = rq->flow;
	rq->seeks = !flow || !flow->sectors;
	rq->in_run = flow && flow->sectors >= RONDO_MIB;
	if (!flow)
		return;
	flow->shared |= returns;
	if (rq->in_run && !flow->write && flow->owner != rq->owner)
		*pool = rq->family + 1;
	rondo_list_remove(&flow->idle);
	rondo_flow_extend(flows, flow, rq);
	rq->in_run &= flow->burst_sectors >= RONDO_MIB / 4;
	/* A buffer that fills in spurts shows a copy's rate, until it is full. */
	rq->pooled = rq->in_run && !flow->write && flow->ask_sectors == rq->sectors &&
		     (flow->rate <= RONDO_STREAM_RATE || flow->sectors < BUFFER_SECTORS) &&
		     *pool == rq->family + 1;
	flow->outstanding++;
}

void rondo_flow_leave(struct rondo_flows *flows, struct rondo_flow *flow, s64 now_ns)
{
	flow->done_ns = now_ns;
	if (!--flow->outstanding)
		rondo_list_add(&flows->idle[flow->kept], &flow->idle);
}

s64 rondo_flow_lead_ns(const struct rondo_flow *flow, s64 now_ns)
{
	/* A database's log is written in order too, but often and in small pieces. */
	if (flow->rate < SLOWEST_RATE || flow->span_ns < RONDO_SECOND / 2 ||
	    (flow->sectors < RONDO_MIB && flow->in_order < EVIDENCE_MAX) ||
	    flow->rate > RONDO_STREAM_RATE * (flow->write ? RECORDERS : 1) ||
	    (flow->write && flow->cycle_ns < RONDO_SECOND / 4 && flow->ask_sectors < LARGE_SECTORS))
		return RONDO_NEVER;
	return rondo_div((flow->burst_sectors - flow->ask_sectors) * RONDO_SECOND, flow->rate) -
	       (now_ns - flow->woke_ns);
}
