// SPDX-License-Identifier: GPL-2.0
/* The files in queue/iosched/. The caller holds the elevator's sysfs_lock, which keeps it alive. */
#include <linux/capability.h>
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

/* An elevator's attribute is not told which one it is, so each needs its own functions. */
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

static ssize_t reserve_store(struct elevator_queue *eq, const char *page, size_t length)
{
	struct rondo_terms terms;

	if (!capable(CAP_SYS_ADMIN))
		return -EPERM;
	return rondo_parse_terms(page, &terms) ?:
	       rondo_reserve(eq->elevator_data, &eq->kobj, &terms) ?: (ssize_t)length;
}

static ssize_t release_store(struct elevator_queue *eq, const char *page, size_t length)
{
	if (!capable(CAP_SYS_ADMIN))
		return -EPERM;
	return rondo_release(eq->elevator_data, page) ?: (ssize_t)length;
}

static u64 ms_since(s64 then_ns)
{
	return div_u64(ktime_get_ns() - then_ns, NSEC_PER_MSEC);
}

static u64 reserved_us(const struct rondo_disk *disk)
{
	return DIV_ROUND_UP_ULL(rondo_reserved_ns(&disk->core, disk->bookings.streams,
						  disk->bookings.total_rate), NSEC_PER_USEC);
}

/* The counters of the lines from @first to @last, together. */
static struct rondo_counters counted(const struct rondo_sched *core, enum rondo_queue_id first,
				     enum rondo_queue_id last)
{
	struct rondo_counters sum = { };

	for (; first <= last; first++) {
		sum.requests += core->counters[first].requests;
		sum.bytes += core->counters[first].bytes;
		sum.queued += core->counters[first].queued;
		sum.latency_ns += core->counters[first].latency_ns;
	}
	return sum;
}

#define census(core)	rondo_count_streams(&(core)->claims, ktime_get_ns())

#define CLASS_COUNTERS(X, name, first, last)							\
	X(name##_requests, counted(core, first, last).requests)					\
	X(name##_bytes, counted(core, first, last).bytes)					\
	X(name##_latency_us, div_u64(counted(core, first, last).latency_ns, NSEC_PER_USEC))	\
	X(name##_queued, counted(core, first, last).queued)

#define COUNTERS(X)										\
	CLASS_COUNTERS(X, continuous, RONDO_Q_STREAMS, RONDO_Q_RECOGNISED)			\
	CLASS_COUNTERS(X, discrete, RONDO_Q_DISCRETE, RONDO_Q_DISCRETE)				\
	CLASS_COUNTERS(X, bulk, RONDO_Q_SCATTERED, RONDO_Q_WRITEBACK)				\
	X(continuous_late, core->counters[RONDO_Q_STREAMS].late)				\
	X(continuous_cost_lost, core->cost_lost)						\
	X(recognised_requests, core->counters[RONDO_Q_RECOGNISED].requests)			\
	X(recognised_bytes, core->counters[RONDO_Q_RECOGNISED].bytes)				\
	X(recognised_late, core->counters[RONDO_Q_RECOGNISED].late)				\
	X(recognised_streams, census(core).recognised)						\
	X(recognised_starving, census(core).starving)						\
	X(recognised_rate, census(core).rate)							\
	X(discrete_large_requests, core->large)							\
	X(excess_requests, core->excess)							\
	X(failed_requests, core->failed)							\
	X(deferred_requests, core->order.deferred)						\
	X(untracked_requests, disk->untracked)							\
	X(rounds, core->rounds)									\
	X(round_overruns, core->order.overruns)							\
	X(in_flight, core->drive.count)								\
	X(depth, min(core->order.depth, core->drive.depth))					\
	X(streams, census(core).promised)							\
	X(learned_access_us, rondo_learned_access_us(&core->drive.predictor))			\
	X(learned_rate_kib, rondo_learned_rate_kib(&core->drive.predictor))			\
	X(stalls, core->drive.outages)								\
	X(stall_age_ms, core->drive.outages ? ms_since(core->drive.outage_ns) : 0)		\
	X(wakeups, core->drive.wakeups)								\
	X(waking, rondo_drive_is_waking(&core->drive, ktime_get_ns()))				\
	X(busy_for_ms, core->drive.count ? ms_since(core->drive.began_ns) : 0)			\
	X(reservation_count, disk->bookings.count)						\
	X(reserved_us, reserved_us(disk))							\
	X(reservable_us, div_u64(rondo_reservable_ns(core), NSEC_PER_USEC))			\
	X(watchdog_trips, disk->watchdog_trips)							\
	X(fallback, core->order.plain)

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
	__ATTR_WO(reserve),
	__ATTR_WO(release),
	__ATTR_NULL
};
