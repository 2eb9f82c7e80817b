// SPDX-License-Identifier: GPL-2.0
/* Making, finding and ending reservations. They depend on no process but their owner. */
#include <linux/blk-cgroup.h>
#include <linux/cgroup.h>
#include <linux/pid.h>
#include <linux/sched/mm.h>
#include <linux/sched/signal.h>

#include "elevator.h"

/* How soon after its owner a reservation ends, unless another wants its room first. */
#define REAP_INTERVAL	(HZ / 2)

/* Owners are pinned while they are booked, so their addresses identify them. */
static const void *owner_of(const struct rondo_booking *booking)
{
	return booking->cgroup ? (void *)booking->cgroup : booking->process;
}

static struct rondo_booking *find(struct rondo_bookings *bookings, const void *owner, bool write)
{
	struct rondo_booking *booking;

	hash_for_each_possible(bookings->table, booking, node, (unsigned long)owner)
		if (owner_of(booking) == owner && booking->core.write == write)
			return booking;
	return NULL;
}

#ifdef CONFIG_BLK_CGROUP
/* The nearest ancestor's counts. The bio pins its cgroup, and that pins the ancestors. */
static struct rondo_booking *find_by_cgroup(struct rondo_bookings *bookings, struct bio *bio,
					    bool write)
{
	struct cgroup_subsys_state *css = bookings->cgroups ? bio_blkcg_css(bio) : NULL;
	struct rondo_booking *booking = NULL;

	for (; css && !booking; css = css->parent)
		booking = find(bookings, css->cgroup, write);
	return booking;
}

static struct cgroup *get_cgroup(u64 id)
{
	return cgroup_get_from_id(id) ?: ERR_PTR(-ENOENT);
}

static bool cgroup_is_gone(const struct rondo_booking *booking)
{
	return !(READ_ONCE(booking->cgroup->self.flags) & CSS_ONLINE) ||
	       (booking->transient && !cgroup_is_populated(booking->cgroup));
}
#else
#define find_by_cgroup(bookings, bio, write)	NULL
#define get_cgroup(id)				ERR_PTR(-EOPNOTSUPP)
#define cgroup_is_gone(booking)			true
#endif

/* Failing a read of the page cache or of swap would hurt programs that never opted in. */
static bool is_direct_read(struct bio *bio)
{
	struct folio *folio;

	if (bio_op(bio) != REQ_OP_READ || bio->bi_opf & (REQ_RAHEAD | REQ_META) ||
	    !bio_has_data(bio))
		return false;
	folio = page_folio(bio_page(bio));
	return folio_test_anon(folio) && !folio_test_swapcache(folio);
}

void rondo_bookings_match(struct rondo_disk *disk, struct rondo_request *rq, struct bio *bio)
{
	struct rondo_bookings *bookings = &disk->bookings;
	bool write = rq->flags & RONDO_WRITE;
	struct rondo_booking *booking;

	lockdep_assert_held(&disk->lock);
	if (!bookings->count || rq->flags & RONDO_NO_DATA)
		return;
	booking = find(bookings, task_tgid(current), write) ?: find_by_cgroup(bookings, bio, write);
	if (!booking)
		return;
	rq->reservation = &booking->core;
	if (booking->fail_hopeless && is_direct_read(bio))
		rq->flags |= RONDO_EXPENDABLE;
}

static bool owner_is_gone(const struct rondo_booking *booking)
{
	struct task_struct *leader;
	bool gone;

	if (booking->cgroup)
		return cgroup_is_gone(booking);
	rcu_read_lock();
	leader = pid_task(booking->process, PIDTYPE_TGID);
	gone = !leader || (READ_ONCE(leader->exit_state) && thread_group_empty(leader));
	rcu_read_unlock();
	return gone;
}

/* Requests in flight may keep the memory a little longer, and free it in an interrupt. */
static void discard(struct rondo_booking *booking)
{
	/* One that was refused never had a directory. */
	if (booking->kobj.state_in_sysfs)
		kobject_del(&booking->kobj);
#ifdef CONFIG_BLK_CGROUP
	if (booking->cgroup)
		cgroup_put(booking->cgroup);
#endif
	put_pid(booking->process);
	kobject_put(&booking->kobj);
}

static void end(struct rondo_disk *disk, struct rondo_booking *booking)
{
	struct rondo_bookings *bookings = &disk->bookings;

	lockdep_assert_held(&bookings->mutex);
	spin_lock_irq(&disk->lock);
	hash_del(&booking->node);
	bookings->count--;
	bookings->cgroups -= !!booking->cgroup;
	bookings->streams -= booking->core.streams;
	bookings->total_rate -= booking->core.rate;
	spin_unlock_irq(&disk->lock);
	discard(booking);
}

static void reap(struct rondo_disk *disk, bool all)
{
	struct rondo_booking *booking;
	struct hlist_node *next;
	unsigned int bucket;

	hash_for_each_safe(disk->bookings.table, bucket, next, booking, node)
		if (all || owner_is_gone(booking))
			end(disk, booking);
}

static void reap_periodically(struct work_struct *work)
{
	struct rondo_disk *disk = container_of(work, struct rondo_disk, bookings.reaper.work);

	mutex_lock(&disk->bookings.mutex);
	reap(disk, false);
	if (disk->bookings.count)
		schedule_delayed_work(&disk->bookings.reaper, REAP_INTERVAL);
	mutex_unlock(&disk->bookings.mutex);
}

/* Returns a booking that pins its owner and is not yet listed anywhere. */
static struct rondo_booking *create(struct rondo_disk *disk, const struct rondo_terms *terms)
{
	struct rondo_booking *booking = kzalloc(sizeof(*booking), GFP_KERNEL);
	int error = 0;

	if (!booking)
		return ERR_PTR(-ENOMEM);
	kobject_init(&booking->kobj, &rondo_booking_type);
	booking->disk = disk;
	booking->core.write = terms->write;
	booking->transient = terms->transient;
	if (terms->pid) {
		booking->process = find_get_pid(terms->pid);
		booking->id = pid_nr(booking->process);
	} else {
		struct cgroup *cgroup = get_cgroup(terms->cgroup_id);

		error = PTR_ERR_OR_ZERO(cgroup);
		booking->cgroup = error ? NULL : cgroup;
		booking->id = terms->cgroup_id;
	}
	if (error || owner_is_gone(booking)) {
		discard(booking);
		return ERR_PTR(-ESRCH);
	}
	return booking;
}

/* The test and the booking are one step under the lock, so racing admissions cannot overbook. */
static int admit(struct rondo_disk *disk, struct rondo_booking *booking,
		 const struct rondo_terms *terms)
{
	struct rondo_bookings *bookings = &disk->bookings;
	bool fresh = !hash_hashed(&booking->node);
	u64 total_rate = bookings->total_rate - booking->core.rate + terms->rate;
	u32 streams = bookings->streams - booking->core.streams + terms->streams;
	int error = 0;

	spin_lock_irq(&disk->lock);
	if ((terms->rate > booking->core.rate || terms->streams > booking->core.streams) &&
	    rondo_reserved_ns(rondo_slowest_arm(&disk->arms), streams, total_rate) >
	    rondo_reservable_ns(disk->arm)) {
		error = -ENOSPC;
	} else {
		booking->core.rate = terms->rate;
		booking->core.streams = terms->streams;
		booking->core.cost = terms->cost;
		booking->core.burst_ms = terms->burst_ms;
		booking->transient = terms->transient;
		booking->fail_hopeless = terms->fail_hopeless;
		bookings->streams = streams;
		bookings->total_rate = total_rate;
		if (fresh) {
			hash_add(bookings->table, &booking->node, (unsigned long)owner_of(booking));
			bookings->count++;
			bookings->cgroups += !!booking->cgroup;
		}
	}
	spin_unlock_irq(&disk->lock);
	return error;
}

static int book(struct rondo_disk *disk, struct kobject *parent, const struct rondo_terms *terms)
{
	struct rondo_bookings *bookings = &disk->bookings;
	struct rondo_booking *booking, *existing;
	int error;

	if (!bookings->directory)
		bookings->directory = kobject_create_and_add("reservations", parent);
	if (!bookings->directory)
		return -ENOMEM;
	reap(disk, false);
	booking = create(disk, terms);
	if (IS_ERR(booking))
		return PTR_ERR(booking);

	existing = find(bookings, owner_of(booking), terms->write);
	if (existing || bookings->count == RONDO_RESERVATIONS_MAX) {
		discard(booking);
		return existing ? admit(disk, existing, terms) : -ENOSPC;
	}
	error = admit(disk, booking, terms);
	if (error) {
		discard(booking);
		return error;
	}
	error = kobject_add(&booking->kobj, bookings->directory, "%s-%llu-%s",
			    terms->pid ? "pid" : "cgroup", booking->id,
			    terms->write ? "write" : "read");
	if (error)
		end(disk, booking);
	else
		schedule_delayed_work(&bookings->reaper, REAP_INTERVAL);
	return error;
}

int rondo_reserve(struct rondo_disk *disk, struct kobject *parent, const struct rondo_terms *terms)
{
	/* A scheduler switch freezes the queue and then waits for us, so reclaim must do no I/O. */
	unsigned int noio = memalloc_noio_save();
	int error;

	mutex_lock(&disk->bookings.mutex);
	error = book(disk, parent, terms);
	mutex_unlock(&disk->bookings.mutex);
	memalloc_noio_restore(noio);
	return error;
}

int rondo_release(struct rondo_disk *disk, const char *name)
{
	struct rondo_booking *booking;
	int error = -ENOENT;
	unsigned int bucket;

	mutex_lock(&disk->bookings.mutex);
	hash_for_each(disk->bookings.table, bucket, booking, node) {
		if (sysfs_streq(name, kobject_name(&booking->kobj))) {
			end(disk, booking);
			error = 0;
			break;
		}
	}
	mutex_unlock(&disk->bookings.mutex);
	return error;
}

void rondo_bookings_init(struct rondo_disk *disk)
{
	mutex_init(&disk->bookings.mutex);
	hash_init(disk->bookings.table);
	INIT_DELAYED_WORK(&disk->bookings.reaper, reap_periodically);
}

void rondo_bookings_exit(struct rondo_disk *disk)
{
	cancel_delayed_work_sync(&disk->bookings.reaper);
	mutex_lock(&disk->bookings.mutex);
	reap(disk, true);
	mutex_unlock(&disk->bookings.mutex);
	kobject_put(disk->bookings.directory);
	mutex_destroy(&disk->bookings.mutex);
}
