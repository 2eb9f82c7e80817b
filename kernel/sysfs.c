// SPDX-License-Identifier: GPL-2.0
/* The files in queue/iosched/. The caller holds the elevator's sysfs_lock, which keeps it alive. */
#include <linux/sysfs.h>

#include "elevator.h"

static ssize_t rondo_setting_show(struct elevator_queue *eq, unsigned int index, char *page)
{
	const struct rondo_setting *setting = &rondo_setting_table[index];
	struct rondo_disk *disk = eq->elevator_data;
	u32 value;

	spin_lock_irq(&disk->lock);
	value = rondo_setting_get(&disk->core.wanted, setting);
	spin_unlock_irq(&disk->lock);
	if (setting->words)
		return sysfs_emit(page, "%s\n", setting->words[value]);
	return sysfs_emit(page, "%u\n", value);
}

static ssize_t rondo_setting_store(struct elevator_queue *eq, unsigned int index,
				   const char *page, size_t length)
{
	const struct rondo_setting *setting = &rondo_setting_table[index];
	struct rondo_disk *disk = eq->elevator_data;
	bool accepted;
	u32 value;

	/* A word that is not found gives a negative number, which is out of range. */
	if (setting->words)
		value = __sysfs_match_string(setting->words, setting->most + 1, page);
	else if (kstrtou32(page, 10, &value))
		return -EINVAL;

	spin_lock_irq(&disk->lock);
	accepted = rondo_configure(&disk->core, setting, value, ktime_get_ns());
	spin_unlock_irq(&disk->lock);
	return accepted ? length : -EINVAL;
}

/* The elevator's attributes are not told which of them is meant, so each needs its own functions. */
#define DEFINE_SETTING(name, ...)								\
static ssize_t name##_show(struct elevator_queue *eq, char *page)				\
{												\
	return rondo_setting_show(eq, RONDO_SETTING_##name, page);				\
}												\
static ssize_t name##_store(struct elevator_queue *eq, const char *page, size_t length)	\
{												\
	return rondo_setting_store(eq, RONDO_SETTING_##name, page, length);			\
}

RONDO_SETTINGS(DEFINE_SETTING)

#define CLASS_COUNTERS(X, name, kind)			\
	X(name##_requests, core->counters[kind].requests)	\
	X(name##_bytes, core->counters[kind].bytes)	\
	X(name##_queued, core->counters[kind].queued)

#define COUNTERS(X)								\
	CLASS_COUNTERS(X, continuous, RONDO_CONTINUOUS)				\
	CLASS_COUNTERS(X, discrete, RONDO_DISCRETE)				\
	CLASS_COUNTERS(X, bulk, RONDO_BULK)					\
	X(continuous_late, core->late)						\
	X(continuous_cost_lost, core->cost_lost)				\
	X(untracked_requests, disk->untracked)					\
	X(in_flight, core->drive.count)						\
	X(depth, min(core->depth, core->drive.depth))				\
	X(streams, rondo_flows_active(&core->streams,				\
				      ktime_get_ns() - 2 * core->round_ns))

#define DEFINE_COUNTER(name, expression)				\
static ssize_t name##_show(struct elevator_queue *eq, char *page)	\
{									\
	struct rondo_disk *disk = eq->elevator_data;			\
	struct rondo_sched *core __maybe_unused = &disk->core;		\
	u64 value;							\
									\
	spin_lock_irq(&disk->lock);					\
	value = (expression);						\
	spin_unlock_irq(&disk->lock);					\
	return sysfs_emit(page, "%llu\n", value);			\
}

COUNTERS(DEFINE_COUNTER)

#define SETTING_ATTR(name, ...)	__ATTR_RW(name),
#define COUNTER_ATTR(name, ...)	__ATTR_RO(name),

struct elv_fs_entry rondo_attrs[] = {
	RONDO_SETTINGS(SETTING_ATTR)
	COUNTERS(COUNTER_ATTR)
	__ATTR_NULL
};
