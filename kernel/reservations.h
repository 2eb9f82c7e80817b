/* SPDX-License-Identifier: GPL-2.0 */
/* The reservations of one disk: who owns each, and their files in sysfs. */
#ifndef RONDO_RESERVATIONS_H
#define RONDO_RESERVATIONS_H

#include <linux/hashtable.h>
#include <linux/kobject.h>
#include <linux/mutex.h>
#include <linux/workqueue.h>

#include "core/rondo.h"
#include "reservation_terms.h"

#define RONDO_RESERVATIONS_MAX	4096

struct rondo_disk;

/* One owner's reservation in one direction. Each request in flight holds a reference to kobj. */
struct rondo_booking {
	struct rondo_reservation core;
	struct kobject kobj;
	struct hlist_node node;
	struct rondo_disk *disk;
	struct cgroup *cgroup;		/* the owner is this... */
	struct pid *process;		/* ...or this */
	u64 id;				/* the owner's number */
	bool transient;			/* ends when its cgroup is empty */
	bool fail_hopeless;
};

struct rondo_bookings {
	/* Serialises changes, and is taken before the disk's lock. Changes hold both. */
	struct mutex mutex;
	DECLARE_HASHTABLE(table, 10);
	u32 count;
	u32 cgroups;
	u32 streams;
	u64 total_rate;
	struct kobject *directory;
	struct delayed_work reaper;
};

static inline struct rondo_booking *rondo_booking_of(const struct rondo_request *rq)
{
	return rq->reservation ? container_of(rq->reservation, struct rondo_booking, core) : NULL;
}

void rondo_bookings_init(struct rondo_disk *disk);
void rondo_bookings_exit(struct rondo_disk *disk);

/* Sets the reservation of @rq, which @bio begins, if it has one. Needs the disk's lock. */
void rondo_bookings_match(struct rondo_disk *disk, struct rondo_request *rq, struct bio *bio);

/* Makes a reservation or changes its terms; -ENOSPC if the disk has no room for it. */
int rondo_reserve(struct rondo_disk *disk, struct kobject *parent, const struct rondo_terms *terms);
int rondo_release(struct rondo_disk *disk, const char *name);

/* reservations_sysfs.c */
extern const struct kobj_type rondo_booking_type;

#endif
