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
	value = rondo_setting_get(&disk->arm->wanted, setting);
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
	accepted = rondo_arms_configure(&disk->arms, setting, value, ktime_get_ns());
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
	const struct rondo_sched *core = rondo_slowest_arm(&disk->arms);

	return DIV_ROUND_UP_ULL(rondo_reserved_ns(core, disk->bookings.streams,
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
	X(name##_requests, SUM, counted(core, first, last).requests)				\
	X(name##_bytes, SUM, counted(core, first, last).bytes)					\
	X(name##_latency_us, SUM, div_u64(counted(core, first, last).latency_ns, NSEC_PER_USEC)) \
	X(name##_queued, SUM, counted(core, first, last).queued)

/* How the arms of a drive add up. */
#define SUM(so_far, value)	((so_far) + (value))
#define MOST(so_far, value)	max(so_far, value)
#define LATEST(so_far, value)	min_not_zero(so_far, value)

#define COUNTERS(X)										\
	CLASS_COUNTERS(X, continuous, RONDO_Q_STREAMS, RONDO_Q_RECOGNISED)			\
	CLASS_COUNTERS(X, discrete, RONDO_Q_DISCRETE, RONDO_Q_DISCRETE)				\
	CLASS_COUNTERS(X, bulk, RONDO_Q_SCATTERED, RONDO_Q_WRITEBACK)				\
	X(continuous_late, SUM, core->counters[RONDO_Q_STREAMS].late)				\
	X(continuous_cost_lost, SUM, core->cost_lost)						\
	X(recognised_requests, SUM, core->counters[RONDO_Q_RECOGNISED].requests)		\
	X(recognised_bytes, SUM, core->counters[RONDO_Q_RECOGNISED].bytes)			\
	X(recognised_late, SUM, core->counters[RONDO_Q_RECOGNISED].late)			\
	X(recognised_streams, SUM, census(core).recognised)					\
	X(recognised_starving, SUM, census(core).starving)					\
	X(recognised_rate, SUM, census(core).rate)						\
	X(discrete_large_requests, SUM, core->large)						\
	X(excess_requests, SUM, core->excess)							\
	X(failed_requests, SUM, core->failed)							\
	X(deferred_requests, SUM, core->order.deferred)						\
	X(untracked_requests, MOST, disk->untracked)						\
	X(rounds, MOST, core->rounds)								\
	X(round_overruns, MOST, core->order.overruns)						\
	X(in_flight, SUM, core->drive.count)							\
	X(depth, SUM, min(core->order.depth, core->drive.depth))				\
	X(streams, SUM, census(core).promised)							\
	X(learned_access_us, MOST, rondo_learned_access_us(&core->drive.predictor))		\
	X(learned_rate_kib, MOST, rondo_learned_rate_kib(&core->drive.predictor))		\
	X(stalls, MOST, core->drive.outages)							\
	X(stall_age_ms, LATEST, core->drive.outages ? ms_since(core->drive.outage_ns) : 0)	\
	X(wakeups, MOST, core->drive.wakeups)							\
	X(waking, MOST, rondo_drive_is_waking(&core->drive, ktime_get_ns()))			\
	X(busy_for_ms, MOST, core->drive.count ? ms_since(core->drive.began_ns) : 0)		\
	X(reservation_count, MOST, disk->bookings.count)					\
	X(reserved_us, MOST, reserved_us(disk))							\
	X(reservable_us, MOST, div_u64(rondo_reservable_ns(core), NSEC_PER_USEC))		\
	X(reserve_access_us, MOST, rondo_admit_access_us(rondo_slowest_arm(&disk->arms)))	\
	X(reserve_rate_kib, MOST, rondo_admit_rate_kib(rondo_slowest_arm(&disk->arms)))		\
	X(actuators, SUM, 1)									\
	X(watchdog_trips, MOST, disk->watchdog_trips)						\
	X(fallback, MOST, core->order.plain)

#define DEFINE_COUNTER(name, combine, expression)			\
static ssize_t name##_show(struct elevator_queue *eq, char *page)	\
{									\
	struct rondo_disk *disk = eq->elevator_data;			\
	struct rondo_sched *core;					\
	u64 value = 0;							\
									\
	spin_lock_irq(&disk->lock);					\
	rondo_for_each_arm(core, &disk->arms)				\
		value = combine(value, (u64)(expression));		\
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
