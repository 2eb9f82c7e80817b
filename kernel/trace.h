/* SPDX-License-Identifier: GPL-2.0 */
/* Tracepoints for the core's decisions. Times are in nanoseconds. */
#undef TRACE_SYSTEM
#define TRACE_SYSTEM rondo

#if !defined(RONDO_TRACE_H) || defined(TRACE_HEADER_MULTI_READ)
#define RONDO_TRACE_H

#include <linux/tracepoint.h>

#include "elevator.h"
#include "terms.h"

#define RONDO_CLASS_NAMES(X, LAST)		\
	X(RONDO_CONTINUOUS, "continuous")	\
	X(RONDO_DISCRETE, "discrete")		\
	LAST(RONDO_BULK, "bulk")

#define RONDO_REASON_NAMES(X, LAST)		\
	X(RONDO_WHY_SWEEP, "sweep")		\
	X(RONDO_WHY_RESCUE, "rescue")		\
	X(RONDO_WHY_RUN, "run")			\
	X(RONDO_WHY_SLACK, "slack")		\
	X(RONDO_WHY_ON_THE_WAY, "on-the-way")	\
	X(RONDO_WHY_QUOTA, "quota")		\
	X(RONDO_WHY_LEFTOVER, "leftover")	\
	X(RONDO_WHY_FLOOR, "floor")		\
	X(RONDO_WHY_OVERDUE, "overdue")		\
	X(RONDO_WHY_AT_HEAD, "at-head")		\
	X(RONDO_WHY_FALLBACK, "fallback")	\
	X(RONDO_WHY_HOPELESS, "hopeless")	\
	LAST(RONDO_WHY_NEEDED, "needed")

#define RONDO_EXPORT(value, name)	TRACE_DEFINE_ENUM(value);
#define RONDO_SYMBOL(value, name)	{ value, name },
#define RONDO_LAST_SYMBOL(value, name)	{ value, name }
#define rondo_name(value, NAMES) \
	__print_symbolic(value, NAMES(RONDO_SYMBOL, RONDO_LAST_SYMBOL))

/* Time left until @until_ns, or 0 if there is no such time. */
#define rondo_left_ns(until_ns, now_ns)	((until_ns) == RONDO_NEVER ? 0 : (until_ns) - (now_ns))

RONDO_CLASS_NAMES(RONDO_EXPORT, RONDO_EXPORT)
RONDO_REASON_NAMES(RONDO_EXPORT, RONDO_EXPORT)

DECLARE_EVENT_CLASS(rondo_request,
	TP_PROTO(dev_t dev, struct request *rq, const struct rondo_request *io),
	TP_ARGS(dev, rq, io),
	TP_STRUCT__entry(
		__field(dev_t, dev)
		__field(u32, sectors)
		__field(u64, sector)
		__field(u32, class)
		__field(u32, cost)
		__field(s64, allowed_ns)
	),
	TP_fast_assign(
		__entry->dev = dev;
		__entry->sectors = io->sectors;
		__entry->sector = io->sector;
		__entry->class = io->kind;
		__entry->cost = io->cost;
		__entry->allowed_ns = rondo_left_ns(io->deadline_ns, io->asked_ns);
	),
	TP_printk("%d,%d sector=%llu sectors=%u class=%s cost=%u allowed_ns=%lld",
		  MAJOR(__entry->dev), MINOR(__entry->dev), __entry->sector, __entry->sectors,
		  rondo_name(__entry->class, RONDO_CLASS_NAMES), __entry->cost, __entry->allowed_ns)
);

DEFINE_EVENT(rondo_request, rondo_insert,
	TP_PROTO(dev_t dev, struct request *rq, const struct rondo_request *io),
	TP_ARGS(dev, rq, io)
);

DEFINE_EVENT(rondo_request, rondo_give_up,
	TP_PROTO(dev_t dev, struct request *rq, const struct rondo_request *io),
	TP_ARGS(dev, rq, io)
);

DEFINE_EVENT(rondo_request, rondo_demote,
	TP_PROTO(dev_t dev, struct request *rq, const struct rondo_request *io),
	TP_ARGS(dev, rq, io)
);

DEFINE_EVENT(rondo_request, rondo_undo,
	TP_PROTO(dev_t dev, struct request *rq, const struct rondo_request *io),
	TP_ARGS(dev, rq, io)
);

DEFINE_EVENT(rondo_request, rondo_defer,
	TP_PROTO(dev_t dev, struct request *rq, const struct rondo_request *io),
	TP_ARGS(dev, rq, io)
);

TRACE_EVENT(rondo_dispatch,
	TP_PROTO(dev_t dev, struct request *rq, const struct rondo_request *io,
		 const struct rondo_sched *core),
	TP_ARGS(dev, rq, io, core),
	TP_STRUCT__entry(
		__field(dev_t, dev)
		__field(u32, sectors)
		__field(u64, sector)
		__field(u32, class)
		__field(u32, reason)
		__field(u32, cost)
		__field(u32, in_flight)
		__field(s64, slack_ns)
		__field(s64, predicted_ns)
	),
	TP_fast_assign(
		__entry->dev = dev;
		__entry->sectors = io->sectors;
		__entry->sector = io->sector;
		__entry->class = io->kind;
		__entry->reason = io->reason;
		__entry->cost = io->cost;
		__entry->in_flight = core->drive.count;
		__entry->slack_ns = rondo_left_ns(io->deadline_ns, io->dispatched_ns);
		__entry->predicted_ns = io->predicted_ns;
	),
	TP_printk("%d,%d sector=%llu sectors=%u class=%s reason=%s cost=%u in_flight=%u slack_ns=%lld predicted_ns=%lld",
		  MAJOR(__entry->dev), MINOR(__entry->dev), __entry->sector, __entry->sectors,
		  rondo_name(__entry->class, RONDO_CLASS_NAMES),
		  rondo_name(__entry->reason, RONDO_REASON_NAMES), __entry->cost,
		  __entry->in_flight, __entry->slack_ns, __entry->predicted_ns)
);

/*
 * For rondoctl's probes, which have no types for this module. They rely on the
 * order of these arguments, and of rondo_complete's.
 */
TRACE_EVENT(rondo_terms,
	TP_PROTO(dev_t dev, struct request *rq, u32 class, u32 cost, s64 deadline_ns,
		 s64 predicted_ns, u64 owner, u32 terms),
	TP_ARGS(dev, rq, class, cost, deadline_ns, predicted_ns, owner, terms),
	TP_STRUCT__entry(
		__field(dev_t, dev)
		__field(u32, terms)
		__field(u64, sector)
		__field(u64, owner)
	),
	TP_fast_assign(
		__entry->dev = dev;
		__entry->terms = terms;
		__entry->sector = blk_rq_pos(rq);
		__entry->owner = owner;
	),
	TP_printk("%d,%d sector=%llu owner=%llu terms=%s", MAJOR(__entry->dev),
		  MINOR(__entry->dev), __entry->sector, __entry->owner,
		  __print_flags(__entry->terms, "|",
				{ RONDO_TERM_CGROUP, "cgroup" }, { RONDO_TERM_WRITE, "write" },
				{ RONDO_TERM_EXCESS, "excess" }, { RONDO_TERM_DEMOTED, "demoted" },
				{ RONDO_TERM_HOPELESS, "hopeless" },
				{ RONDO_TERM_RECOGNISED, "recognised" }))
);

TRACE_EVENT(rondo_complete,
	TP_PROTO(dev_t dev, struct request *rq, const struct rondo_request *io, s64 now_ns),
	TP_ARGS(dev, rq, io, now_ns),
	TP_STRUCT__entry(
		__field(dev_t, dev)
		__field(u32, sectors)
		__field(u64, sector)
		__field(u32, class)
		__field(u32, cost)
		__field(s64, latency_ns)
		__field(s64, slack_ns)
	),
	TP_fast_assign(
		__entry->dev = dev;
		__entry->sectors = io->sectors;
		__entry->sector = io->sector;
		__entry->class = io->kind;
		__entry->cost = io->cost;
		__entry->latency_ns = now_ns - io->asked_ns;
		__entry->slack_ns = rondo_left_ns(io->deadline_ns, now_ns);
	),
	TP_printk("%d,%d sector=%llu sectors=%u class=%s cost=%u latency_ns=%lld slack_ns=%lld",
		  MAJOR(__entry->dev), MINOR(__entry->dev), __entry->sector, __entry->sectors,
		  rondo_name(__entry->class, RONDO_CLASS_NAMES), __entry->cost,
		  __entry->latency_ns, __entry->slack_ns)
);

TRACE_EVENT(rondo_plan,
	TP_PROTO(dev_t dev, const struct rondo_sched *core, s64 now_ns),
	TP_ARGS(dev, core, now_ns),
	TP_STRUCT__entry(
		__field(dev_t, dev)
		__field(u32, waiting)
		__field(u32, depth)
		__field(u32, gate_rank)
		__field(s64, gate_ns)
		__field(s64, slack_ns)
	),
	TP_fast_assign(
		__entry->dev = dev;
		__entry->waiting = core->order.queue[RONDO_Q_STREAMS].count;
		__entry->depth = rondo_tier_depth[core->order.plan.tier];
		__entry->gate_rank = core->order.plan.gate.rank;
		__entry->gate_ns = rondo_left_ns(core->order.plan.gate.deadline_ns, now_ns);
		__entry->slack_ns = rondo_left_ns(core->order.plan.latest_ns, now_ns);
	),
	TP_printk("%d,%d waiting=%u depth=%u slack_ns=%lld gate_ns=%lld gate_rank=%u",
		  MAJOR(__entry->dev), MINOR(__entry->dev), __entry->waiting, __entry->depth,
		  __entry->slack_ns, __entry->gate_ns, __entry->gate_rank)
);

TRACE_EVENT(rondo_round,
	TP_PROTO(dev_t dev, const struct rondo_sched *core),
	TP_ARGS(dev, core),
	TP_STRUCT__entry(
		__field(dev_t, dev)
		__field(u32, policy)
		__field(u64, round)
	),
	TP_fast_assign(
		__entry->dev = dev;
		__entry->policy = core->settings.policy;
		__entry->round = core->rounds;
	),
	TP_printk("%d,%d round=%llu policy=%u", MAJOR(__entry->dev), MINOR(__entry->dev),
		  __entry->round, __entry->policy)
);

TRACE_EVENT(rondo_stream,
	TP_PROTO(dev_t dev, const struct rondo_request *io, u32 stream),
	TP_ARGS(dev, io, stream),
	TP_STRUCT__entry(
		__field(dev_t, dev)
		__field(u32, stream)
		__field(u64, sector)
		__field(u64, rate)
		__field(bool, write)
	),
	TP_fast_assign(
		__entry->dev = dev;
		__entry->stream = stream;
		__entry->sector = io->sector;
		__entry->rate = io->flow->rate << SECTOR_SHIFT;
		__entry->write = io->flow->write;
	),
	TP_printk("%d,%d stream=%u sector=%llu rate=%llu write=%d", MAJOR(__entry->dev),
		  MINOR(__entry->dev), __entry->stream, __entry->sector, __entry->rate,
		  __entry->write)
);

#ifndef TRACE_HEADER_MULTI_READ
/* Never 0. A number is used again only long after its stream has ended. */
static inline u32 rondo_stream_id(const struct rondo_sched *core, const struct rondo_request *io)
{
	return core->index * RONDO_FLOWS + (io->flow - core->claims.flows.flow) + 1;
}

static inline void rondo_trace_terms(dev_t dev, struct request *rq, const struct rondo_request *io,
				     const struct rondo_sched *core)
{
	const struct rondo_booking *booking = rondo_booking_of(io);
	u64 owner = booking ? booking->id : 0;
	u32 terms;

	if (!trace_rondo_terms_enabled())
		return;
	/* A recognised stream has no promise, even if its owner has a reservation. */
	if (io->line == RONDO_Q_RECOGNISED && !io->excess) {
		booking = NULL;
		owner = rondo_stream_id(core, io);
	}
	terms = (booking && booking->cgroup ? RONDO_TERM_CGROUP : 0) |
		(io->line == RONDO_Q_RECOGNISED ? RONDO_TERM_RECOGNISED : 0) |
		(io->flags & RONDO_WRITE ? RONDO_TERM_WRITE : 0) |
		(io->excess ? RONDO_TERM_EXCESS : 0) |
		(booking && io->rank < RONDO_RANK_RESERVED ? RONDO_TERM_DEMOTED : 0) |
		(io->reason == RONDO_WHY_HOPELESS ? RONDO_TERM_HOPELESS : 0);
	trace_rondo_terms(dev, rq, io->kind, io->cost, io->deadline_ns, io->predicted_ns,
			  owner, terms);
}
#endif

#endif

#undef TRACE_INCLUDE_PATH
#define TRACE_INCLUDE_PATH .
#define TRACE_INCLUDE_FILE trace
#include <trace/define_trace.h>
