/* SPDX-License-Identifier: GPL-2.0 */
/* What an operator can set. One table serves sysfs, the simulator and the tests. */
#ifndef RONDO_CORE_SETTINGS_H
#define RONDO_CORE_SETTINGS_H

#include "base.h"

enum rondo_policy_id {
	RONDO_ADAPTIVE,
	RONDO_POLICIES
};

/* X(name, least, most, default, words); a setting with words takes one of them. */
#define RONDO_SETTINGS(X)							\
	X(policy, 0, RONDO_POLICIES - 1, RONDO_ADAPTIVE, rondo_policy_words)	\
	X(round_us, 10000, 10000000, 1000000, NULL)				\
	X(max_depth, 1, 1024, 1024, NULL)					\
	X(discrete_floor_pct, 0, 40, 5, NULL)					\
	X(bulk_floor_pct, 0, 40, 5, NULL)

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
