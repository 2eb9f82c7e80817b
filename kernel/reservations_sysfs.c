// SPDX-License-Identifier: GPL-2.0
/* Each reservation's directory in sysfs. */
#include <linux/slab.h>
#include <linux/sysfs.h>

#include "elevator.h"

#define FIELDS(X)				\
	X(rate, core.rate)			\
	X(streams, core.streams)		\
	X(cost, core.cost)			\
	X(burst_ms, core.burst_ms)		\
	X(transient, transient)			\
	X(fail_hopeless, fail_hopeless)		\
	X(requests, core.requests)		\
	X(bytes, core.bytes)			\
	X(late, core.late)			\
	X(excess_requests, core.excess)

/* The directory is removed, and its readers waited for, before the disk goes. */
#define DEFINE_FIELD(name, member)								\
static ssize_t name##_show(struct kobject *kobj, struct kobj_attribute *attr, char *page);	\
static struct kobj_attribute name##_attr = __ATTR_RO(name);					\
static ssize_t name##_show(struct kobject *kobj, struct kobj_attribute *attr, char *page)	\
{												\
	struct rondo_booking *booking = container_of(kobj, struct rondo_booking, kobj);		\
	u64 value;										\
												\
	spin_lock_irq(&booking->disk->lock);							\
	value = booking->member;								\
	spin_unlock_irq(&booking->disk->lock);							\
	return sysfs_emit(page, "%llu\n", value);						\
}

FIELDS(DEFINE_FIELD)

#define LIST_FIELD(name, member)	&name##_attr.attr,

static struct attribute *booking_attrs[] = {
	FIELDS(LIST_FIELD)
	NULL
};
ATTRIBUTE_GROUPS(booking);

static void booking_free(struct kobject *kobj)
{
	kfree(container_of(kobj, struct rondo_booking, kobj));
}

const struct kobj_type rondo_booking_type = {
	.release = booking_free,
	.sysfs_ops = &kobj_sysfs_ops,
	.default_groups = booking_groups,
};
