// SPDX-License-Identifier: GPL-2.0
/*
 * The firmware. It serves the queued command that it can reach soonest, unless
 * one has passed the age limit. It reads ahead while it has nothing else to do.
 * Writes wait in a cache, which is emptied when the drive is idle, when it is full
 * and when a write has passed the age limit. A flush empties it and, as on SATA,
 * holds up everything that came after. Several arms share the queue and the cache.
 */
#include <linux/hrtimer.h>

#include "emudisk.h"

/* SATA's 6 Gbit/s. */
#define BUS_NS_PER_SECTOR	930
/* With this many scattered writes, a flush of a full cache takes as long as published. */
#define CACHE_EXTENTS		96

static DEFINE_SPINLOCK(lock);
static struct hrtimer timer;
static LIST_HEAD(queue);	/* commands that need the head, by arrival */
static LIST_HEAD(blocked);	/* writes for which the cache has no room */
static LIST_HEAD(dirty);
static LIST_HEAD(spare);
static LIST_HEAD(on_bus);	/* by done_ns */
static struct emu_command extents[CACHE_EXTENTS];
static u64 dirty_sectors;
static s64 bus_free_ns, stalled_until_ns;

static struct emu_arm {
	struct emu_command *active;
	/* The head passed this sector at head_ns. After a read it goes on to ahead_end. */
	u64 head, ahead_end;
	s64 head_ns;
} arms[EMU_ARMS];

static struct request *request_of(struct emu_command *command)
{
	return blk_mq_rq_from_pdu(command);
}

static bool is_op(struct emu_command *command, enum req_op op)
{
	return !command->cached && req_op(request_of(command)) == op;
}

static void send_over_bus(struct emu_command *command, u32 sectors, s64 now_ns)
{
	bus_free_ns = max(bus_free_ns, now_ns) + (s64)max(sectors, 16U) * BUS_NS_PER_SECTOR;
	command->done_ns = bus_free_ns;
	list_move_tail(&command->link, &on_bus);
}

static bool cache_write(struct emu_command *write, s64 now_ns)
{
	struct emu_command *extent = list_empty(&dirty) ? NULL :
				     list_last_entry(&dirty, struct emu_command, link);

	if (dirty_sectors && dirty_sectors + write->sectors > emu_profile.write_cache_kib * 2ULL)
		return false;
	if (extent && extent->arm == write->arm && extent->sectors < 2048 &&
	    extent->sector + extent->sectors == write->sector) {
		extent->sectors += write->sectors;
	} else {
		extent = list_first_entry_or_null(&spare, struct emu_command, link);
		if (!extent)
			return false;
		extent->arm = write->arm;
		extent->sector = write->sector;
		extent->sectors = write->sectors;
		extent->arrived_ns = now_ns;
		list_move_tail(&extent->link, &dirty);
	}
	dirty_sectors += write->sectors;
	send_over_bus(write, write->sectors, now_ns);
	return true;
}

static struct emu_command *first_flush(void)
{
	struct emu_command *command;

	list_for_each_entry(command, &queue, link)
		if (is_op(command, REQ_OP_FLUSH))
			return command;
	return NULL;
}

static void admit_writes(s64 now_ns)
{
	struct emu_command *write, *next;

	if (first_flush() || now_ns < stalled_until_ns)
		return;
	list_for_each_entry_safe(write, next, &blocked, link)
		if (!cache_write(write, now_ns))
			break;
}

/* Whether the head, reading on, has brought or is bringing the start of @command. */
static bool is_read_ahead(struct emu_command *command, s64 now_ns)
{
	const struct emu_arm *arm = &arms[command->arm];

	return is_op(command, REQ_OP_READ) && command->sector >= arm->head &&
	       command->sector < arm->ahead_end &&
	       (now_ns < arm->head_ns + emu_transfer_ns(arm->head, arm->ahead_end) ||
		command->sector + command->sectors <= arm->ahead_end);
}

static s64 reach_ns(struct emu_command *command, s64 now_ns)
{
	const struct emu_arm *arm = &arms[command->arm];
	s64 ahead_ns = arm->head_ns - now_ns;

	if (is_read_ahead(command, now_ns))
		return max(ahead_ns + emu_transfer_ns(arm->head, command->sector), 0LL);
	return emu_position_ns(arm->head, command->sector, now_ns);
}

static bool too_old(const struct emu_command *command, s64 now_ns)
{
	return emu_profile.age_limit_ms &&
	       now_ns - command->arrived_ns >= emu_profile.age_limit_ms * NSEC_PER_MSEC;
}

/* Improves on @best with the commands for @arm in @list that come before @stop. */
static struct emu_command *nearest(struct list_head *list, u8 arm, struct emu_command *stop,
				   struct emu_command *best, s64 now_ns)
{
	s64 best_ns = best ? reach_ns(best, now_ns) : S64_MAX;
	struct emu_command *command;

	list_for_each_entry(command, list, link) {
		s64 time_ns;

		if (command == stop)
			break;
		if (command->arm != arm)
			continue;
		time_ns = reach_ns(command, now_ns);
		if (time_ns < best_ns) {
			best = command;
			best_ns = time_ns;
		}
	}
	return best;
}

static struct emu_command *choose(u8 arm, s64 now_ns)
{
	struct emu_command *stale = list_first_entry_or_null(&dirty, struct emu_command, link);
	struct emu_command *flush = first_flush(), *command, *best;

	list_for_each_entry(command, &queue, link) {
		if (command == flush || !too_old(command, now_ns))
			break;
		if (command->arm == arm)
			return command;
	}
	best = nearest(&queue, arm, flush, NULL, now_ns);
	if (!best || !list_empty(&blocked) || (stale && too_old(stale, now_ns)))
		best = nearest(&dirty, arm, NULL, best, now_ns);
	if (!best && flush && !dirty_sectors && list_is_first(&flush->link, &queue))
		return flush;
	return best;
}

static void begin(struct emu_arm *arm, struct emu_command *command, s64 now_ns)
{
	u64 end = command->sector + command->sectors;
	s64 media_ns;

	list_del_init(&command->link);
	arm->active = command;
	if (is_op(command, REQ_OP_FLUSH)) {
		command->done_ns = now_ns + emu_profile.flush_us * NSEC_PER_USEC;
		return;
	}
	if (is_read_ahead(command, now_ns)) {
		/* A head that has stopped is not started again by a hit. */
		if (now_ns < arm->head_ns + emu_transfer_ns(arm->head, arm->ahead_end))
			arm->ahead_end = end + emu_profile.read_ahead_kib * 2ULL;
		media_ns = arm->head_ns + emu_transfer_ns(arm->head, end);
	} else {
		media_ns = now_ns + emu_position_ns(arm->head, command->sector, now_ns) +
			   emu_transfer_ns(command->sector, end);
		arm->ahead_end = is_op(command, REQ_OP_READ) ?
				 end + emu_profile.read_ahead_kib * 2ULL : 0;
	}
	arm->head = end;
	arm->head_ns = media_ns;
	command->done_ns = max(media_ns, now_ns + (s64)command->sectors * BUS_NS_PER_SECTOR);
}

static void begin_next(s64 now_ns)
{
	struct emu_command *command;
	u8 arm;

	admit_writes(now_ns);
	for (arm = 0; arm < emu_profile.arms && now_ns >= stalled_until_ns; arm++) {
		command = arms[arm].active ? NULL : choose(arm, now_ns);
		if (command)
			begin(&arms[arm], command, now_ns);
	}
}

/* The arm whose command ends first, or NULL if all are idle. */
static struct emu_arm *first_done(void)
{
	struct emu_arm *arm, *first = NULL;

	for (arm = arms; arm < arms + emu_profile.arms; arm++)
		if (arm->active && (!first || arm->active->done_ns < first->active->done_ns))
			first = arm;
	return first;
}

static void arm_timer(s64 now_ns)
{
	const struct emu_arm *arm = first_done();
	s64 next_ns = arm ? arm->active->done_ns : S64_MAX;

	if (!list_empty(&on_bus))
		next_ns = min(next_ns,
			      list_first_entry(&on_bus, struct emu_command, link)->done_ns);
	if (now_ns < stalled_until_ns)
		next_ns = min(next_ns, stalled_until_ns);
	if (next_ns != S64_MAX)
		hrtimer_start(&timer, next_ns, HRTIMER_MODE_ABS);
}

static enum hrtimer_restart timer_fired(struct hrtimer *unused)
{
	struct emu_command *command, *next;
	struct emu_arm *arm;
	unsigned long flags;
	LIST_HEAD(done);
	s64 now_ns;

	spin_lock_irqsave(&lock, flags);
	now_ns = ktime_get_ns();
	while ((arm = first_done()) && arm->active->done_ns <= now_ns) {
		command = arm->active;
		arm->active = NULL;
		if (command->cached)
			dirty_sectors -= command->sectors;
		list_add_tail(&command->link, command->cached ? &spare : &done);
		/* The firmware goes on when the command ends, however late this timer is. */
		begin_next(command->done_ns);
	}
	begin_next(now_ns);
	list_for_each_entry_safe(command, next, &on_bus, link)
		if (command->done_ns <= now_ns)
			list_move_tail(&command->link, &done);
	arm_timer(now_ns);
	spin_unlock_irqrestore(&lock, flags);

	list_for_each_entry_safe(command, next, &done, link)
		blk_mq_complete_request(request_of(command));
	return HRTIMER_NORESTART;
}

void emu_firmware_submit(struct request *rq)
{
	struct emu_command *command = blk_mq_rq_to_pdu(rq);
	unsigned long flags;
	s64 now_ns;

	spin_lock_irqsave(&lock, flags);
	now_ns = ktime_get_ns();
	command->arm = min(div64_u64(blk_rq_pos(rq), emu_arm_sectors()), emu_profile.arms - 1ULL);
	command->sector = blk_rq_pos(rq) - command->arm * emu_arm_sectors();
	command->sectors = blk_rq_sectors(rq);
	command->arrived_ns = now_ns;
	command->cached = false;
	list_add_tail(&command->link, &queue);
	if (req_op(rq) == REQ_OP_DISCARD)
		send_over_bus(command, 0, now_ns);
	else if (req_op(rq) == REQ_OP_WRITE && emu_profile.write_cache_kib &&
		 !(rq->cmd_flags & REQ_FUA))
		list_move_tail(&command->link, &blocked);
	begin_next(now_ns);
	arm_timer(now_ns);
	spin_unlock_irqrestore(&lock, flags);
}

void emu_firmware_stall(unsigned int ms)
{
	spin_lock_irq(&lock);
	stalled_until_ns = ktime_get_ns() + ms * NSEC_PER_MSEC;
	arm_timer(ktime_get_ns());
	spin_unlock_irq(&lock);
}

void emu_firmware_init(void)
{
	unsigned int i;

	for (i = 0; i < CACHE_EXTENTS; i++) {
		extents[i].cached = true;
		list_add(&extents[i].link, &spare);
	}
#ifdef EMU_HAVE_HRTIMER_SETUP
	hrtimer_setup(&timer, timer_fired, CLOCK_MONOTONIC, HRTIMER_MODE_ABS);
#else
	hrtimer_init(&timer, CLOCK_MONOTONIC, HRTIMER_MODE_ABS);
	timer.function = timer_fired;
#endif
}

void emu_firmware_exit(void)
{
	hrtimer_cancel(&timer);
}
