// SPDX-License-Identifier: GPL-2.0
/* The text side of reservations: the terms written to "reserve", and each one's directory. */
#include <linux/slab.h>
#include <linux/sysfs.h>

#include "elevator.h"

#define TERMS_MAX_LENGTH	256

#define TERM(name, field, most)	{ name, offsetof(struct rondo_terms, field), most }

static const struct {
	const char *name;
	size_t offset;
	u64 most;
} terms_table[] = {
	TERM("cgroup", cgroup_id, U64_MAX),
	TERM("pid", pid, PID_MAX_LIMIT),
	TERM("rate", rate, RONDO_RATE_MAX),
	TERM("streams", streams, RONDO_SHARERS_MAX),
	TERM("cost", cost, RONDO_COST_MAX),
	TERM("burst_ms", burst_ms, RONDO_BURST_MAX_MS),
	TERM("write", write, 1),
	TERM("transient", transient, 1),
	TERM("fail_hopeless", fail_hopeless, 1),
};

static int parse_term(char *word, struct rondo_terms *terms)
{
	const char *name = strsep(&word, "=");
	unsigned int i;
	u64 value;

	if (!word || kstrtou64(word, 10, &value))
		return -EINVAL;
	for (i = 0; i < ARRAY_SIZE(terms_table); i++) {
		if (!strcmp(name, terms_table[i].name) && value <= terms_table[i].most) {
			*(u64 *)((char *)terms + terms_table[i].offset) = value;
			return 0;
		}
	}
	return -EINVAL;
}

int rondo_parse_terms(const char *page, struct rondo_terms *terms)
{
	char text[TERMS_MAX_LENGTH], *rest = text, *word;

	*terms = (struct rondo_terms) { .streams = 1, .cost = 1 };
	if (strscpy(text, page, sizeof(text)) < 0)
		return -EINVAL;
	while ((word = strsep(&rest, "\n ")))
		if (*word && parse_term(word, terms))
			return -EINVAL;
	if (!terms->cgroup_id == !terms->pid || terms->rate < RONDO_RATE_MIN || !terms->cost ||
	    !terms->streams || (terms->fail_hopeless && terms->write))
		return -EINVAL;
	return 0;
}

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
