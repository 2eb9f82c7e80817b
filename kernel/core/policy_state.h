/* SPDX-License-Identifier: GPL-2.0 */
/* What each policy remembers. Only the one in force uses its part. */
#ifndef RONDO_CORE_POLICY_STATE_H
#define RONDO_CORE_POLICY_STATE_H

#include "base.h"

struct rondo_adaptive_state {
	bool sweeping;		/* streams have been served since bulk work last was */
	bool hurried;		/* the last small read went ahead of the sweep */
};

struct rondo_cycle_state {
	u32 mini_cycle;		/* of this round, from 0 */
	u32 groups;		/* begun in this round */
	u32 groups_due;
	u32 served;		/* streams' requests, in this round */
	u32 served_before;	/* in the last one */
	s64 continuous_ns;	/* used in this mini-cycle */
};

struct rondo_cost_state {
	u32 sweep;		/* the one under way; even ones go up */
	s64 load;		/* the share of the disk that streams ask for */
	u32 length;		/* of the one queue */
};

enum rondo_object {
	RONDO_OBJECT_STREAM,
	RONDO_OBJECT_LARGE,
	RONDO_OBJECT_SMALL,
	RONDO_OBJECTS
};

struct rondo_partition_state {
	u32 admitted[RONDO_OBJECTS];	/* streams: in this round; the others: waiting */
	s64 leftover_ns[RONDO_OBJECTS];	/* given in this round */
	bool sweep_due;
};

union rondo_policy_state {
	struct rondo_adaptive_state adaptive;
	struct rondo_cycle_state cycle;
	struct rondo_cost_state cost;
	struct rondo_partition_state partition;
};

#endif
