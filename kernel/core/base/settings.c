// SPDX-License-Identifier: GPL-2.0
#include "settings.h"

static const char *const policy_words[] = { "adaptive", "cycle", "cost", "partition" };
static const char *const greed_words[] = { "none", "partial", "full" };
static const char *const order_words[] = { "fcfs", "gated" };
static const char *const overrun_words[] = { "cut", "carry" };

#define DESCRIBE(field, least, most, preset, words) \
	{ #field, offsetof(struct rondo_settings, field), least, most, preset, words },

const struct rondo_setting rondo_setting_table[RONDO_SETTING_COUNT] = {
	RONDO_SETTINGS(DESCRIBE)
};

void rondo_settings_init(struct rondo_settings *settings)
{
	unsigned int i;

	for (i = 0; i < RONDO_SETTING_COUNT; i++)
		rondo_setting_set(settings, &rondo_setting_table[i], rondo_setting_table[i].preset);
}

u32 rondo_setting_get(const struct rondo_settings *settings, const struct rondo_setting *setting)
{
	return *(const u32 *)((const char *)settings + setting->offset);
}

bool rondo_setting_set(struct rondo_settings *settings, const struct rondo_setting *setting,
		       u32 value)
{
	if (value < setting->least || value > setting->most)
		return false;
	*(u32 *)((char *)settings + setting->offset) = value;
	return true;
}
