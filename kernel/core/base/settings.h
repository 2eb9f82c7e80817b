/* SPDX-License-Identifier: GPL-2.0 */
/* What an operator can set. One table serves sysfs, the simulator and the tests. */
#ifndef RONDO_CORE_SETTINGS_H
#define RONDO_CORE_SETTINGS_H

#include "base.h"

enum rondo_policy_id {
	RONDO_ADAPTIVE,
	RONDO_CYCLE,
	RONDO_COST,
	RONDO_PARTITION,
	RONDO_POLICIES
};

enum { RONDO_GREED_NONE, RONDO_GREED_PARTIAL, RONDO_GREED_FULL };
enum { RONDO_ORDER_FCFS, RONDO_ORDER_GATED };
enum { RONDO_OVERRUN_CUT, RONDO_OVERRUN_CARRY };

/* docs/reference/sysfs.md explains each. X(name, least, most, default, words) */
#define RONDO_SETTINGS(X)							\
	X(policy, 0, RONDO_POLICIES - 1, RONDO_ADAPTIVE, policy_words)		\
	X(round_us, 10000, 10000000, 1000000, NULL)				\
	X(max_depth, 1, 1024, 1024, NULL)					\
	X(discrete_floor_pct, 0, 40, 5, NULL)					\
	X(bulk_floor_pct, 0, 40, 5, NULL)					\
	X(rescue, 0, 1, 1, NULL)						\
	X(cycle_mini_cycles, 1, 1000, 4, NULL)					\
	X(cycle_greed, 0, 2, RONDO_GREED_PARTIAL, greed_words)			\
	X(cycle_order, 0, 1, RONDO_ORDER_GATED, order_words)			\
	X(cycle_overrun, 0, 1, RONDO_OVERRUN_CARRY, overrun_words)		\
	X(cycle_c_period_us, 0, 10000000, 0, NULL)				\
	X(partition_streams, 0, 65536, 1024, NULL)				\
	X(partition_large, 0, 65536, 16, NULL)					\
	X(partition_small, 0, 65536, 32, NULL)					\
	X(partition_large_kib, 1, 65536, 64, NULL)				\
	X(partition_large_pct, 0, 100, 50, NULL)				\
	X(partition_queue_rounds, 1, 1000, 2, NULL)				\
	X(profile_access_us, 0, 1000000, 0, NULL)				\
	X(profile_rate_kib, 0, 16777216, 0, NULL)				\
	X(admit_access_us, 0, 1000000, 0, NULL)					\
	X(admit_rate_kib, 0, 16777216, 0, NULL)					\
	X(admit_budget_us, 0, 10000000, 0, NULL)

#define RONDO_SETTING_FIELD(name, ...)	u32 name;
#define RONDO_SETTING_INDEX(name, ...)	RONDO_SETTING_##name,

struct rondo_settings {
	RONDO_SETTINGS(RONDO_SETTING_FIELD)
};

enum {
	RONDO_SETTINGS(RONDO_SETTING_INDEX)
	RONDO_SETTING_COUNT
};

struct rondo_setting {
	const char *name;
	size_t offset;
	u32 least, most, preset;
	const char *const *words;	/* indexed by value, or NULL for a number */
};

extern const struct rondo_setting rondo_setting_table[RONDO_SETTING_COUNT];

void rondo_settings_init(struct rondo_settings *settings);
u32 rondo_setting_get(const struct rondo_settings *settings, const struct rondo_setting *setting);

/* Returns false, and changes nothing, if @value is out of range. */
bool rondo_setting_set(struct rondo_settings *settings, const struct rondo_setting *setting,
		       u32 value);

#endif
