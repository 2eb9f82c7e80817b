// SPDX-License-Identifier: GPL-2.0
/* The emulated disk as a blk-mq device, named as its module is, with faults for tests. */
#include <linux/blkdev.h>
#include <linux/module.h>

#include "emudisk.h"

struct emu_profile emu_profile = { .arms = 1, .max_kib = 32767, .segments = 320 };
module_param_named(sectors, emu_profile.sectors, ullong, 0444);
module_param_named(rotation_ns, emu_profile.rotation_ns, uint, 0444);
module_param_array_named(seek_ppm, emu_profile.seek_ppm, uint, &emu_profile.seek_points, 0444);
module_param_array_named(seek_ns, emu_profile.seek_ns, uint, &emu_profile.seek_times, 0444);
module_param_array_named(rate_kbps, emu_profile.rate_kbps, uint, &emu_profile.rate_points, 0444);
module_param_named(arms, emu_profile.arms, uint, 0444);
module_param_named(max_kib, emu_profile.max_kib, uint, 0444);
module_param_named(segments, emu_profile.segments, uint, 0444);
module_param_named(depth, emu_profile.depth, uint, 0444);
module_param_named(age_limit_ms, emu_profile.age_limit_ms, uint, 0444);
module_param_named(write_cache_kib, emu_profile.write_cache_kib, uint, 0444);
module_param_named(read_ahead_kib, emu_profile.read_ahead_kib, uint, 0444);
module_param_named(flush_us, emu_profile.flush_us, uint, 0444);

static bool store = true;
module_param(store, bool, 0644);
MODULE_PARM_DESC(store, "Keep and return data. Benchmarks of the raw device need not.");

static unsigned int store_max_kib = UINT_MAX;
module_param(store_max_kib, uint, 0644);
MODULE_PARM_DESC(store_max_kib, "Pass over larger requests' data, but for metadata, to save CPU.");

static bool fua;
module_param(fua, bool, 0444);
MODULE_PARM_DESC(fua, "Offer FUA writes, which libata by default does not.");

static unsigned int hw_queues = 1;
module_param(hw_queues, uint, 0444);

static unsigned int requeue_every, fail_every, forget_every;
module_param(requeue_every, uint, 0644);
module_param(fail_every, uint, 0644);
module_param(forget_every, uint, 0644);
MODULE_PARM_DESC(forget_every, "Lose writes in silence, to show that a test would notice.");

static unsigned long long fail_from;
module_param(fail_from, ullong, 0644);
MODULE_PARM_DESC(fail_from, "The first sector that fail_every applies to.");

static int set_stall(const char *text, const struct kernel_param *param)
{
	unsigned int ms;
	int error = kstrtouint(text, 10, &ms);

	if (!error)
		emu_firmware_stall(ms);
	return error;
}

static const struct kernel_param_ops stall_ops = { .set = set_stall };
module_param_cb(stall_ms, &stall_ops, NULL, 0200);
MODULE_PARM_DESC(stall_ms, "Write a time for which the drive starts no command.");

static struct blk_mq_tag_set tag_set;
static struct gendisk *disk;
static atomic_t commands;

static bool every(unsigned int period, unsigned int count)
{
	return period && count % period == 0;
}

static blk_status_t emu_queue_rq(struct blk_mq_hw_ctx *hctx, const struct blk_mq_queue_data *data)
{
	unsigned int count = atomic_inc_return(&commands);
	struct request *rq = data->rq;
	struct emu_command *command = blk_mq_rq_to_pdu(rq);

	if (every(READ_ONCE(requeue_every), count)) {
		blk_mq_start_request(rq);
		blk_mq_requeue_request(rq, true);
		return BLK_STS_OK;
	}
	command->status = BLK_STS_OK;
	if (every(READ_ONCE(fail_every), count) && req_op(rq) != REQ_OP_FLUSH &&
	    blk_rq_pos(rq) >= fail_from)
		command->status = BLK_STS_IOERR;
	if (store && !command->status &&
	    (req_op(rq) == REQ_OP_DISCARD || rq->cmd_flags & REQ_META ||
	     blk_rq_bytes(rq) / 1024 <= store_max_kib)) {
		if (req_op(rq) == REQ_OP_WRITE && !every(READ_ONCE(forget_every), count) &&
		    emu_store_write(rq))
			return BLK_STS_RESOURCE;
		if (req_op(rq) == REQ_OP_READ)
			emu_store_read(rq);
		if (req_op(rq) == REQ_OP_DISCARD)
			emu_store_discard(blk_rq_pos(rq), blk_rq_sectors(rq));
	}
	blk_mq_start_request(rq);
	emu_firmware_submit(rq);
	return BLK_STS_OK;
}

static void emu_complete(struct request *rq)
{
	struct emu_command *command = blk_mq_rq_to_pdu(rq);

	blk_mq_end_request(rq, command->status);
}

static const struct blk_mq_ops emu_mq_ops = {
	.queue_rq = emu_queue_rq,
	.complete = emu_complete,
};

static const struct block_device_operations emu_ops = { .owner = THIS_MODULE };

/* Limits are given at allocation in 6.12, and set afterwards in 6.1. */
static struct gendisk *allocate_disk(void)
{
	bool cache = emu_profile.write_cache_kib;
#ifdef BLK_FEAT_ROTATIONAL
	struct queue_limits limits = {
		.features = BLK_FEAT_ROTATIONAL | (cache ? BLK_FEAT_WRITE_CACHE : 0) |
			    (cache && fua ? BLK_FEAT_FUA : 0),
		.physical_block_size = 4096,
		.max_hw_sectors = 2 * emu_profile.max_kib,
		.max_segments = emu_profile.segments,
		.max_hw_discard_sectors = UINT_MAX >> SECTOR_SHIFT,
	};

	return blk_mq_alloc_disk(&tag_set, &limits, NULL);
#else
	struct gendisk *new = blk_mq_alloc_disk(&tag_set, NULL);

	if (IS_ERR(new))
		return new;
	blk_queue_write_cache(new->queue, cache, cache && fua);
	blk_queue_physical_block_size(new->queue, 4096);
	blk_queue_max_hw_sectors(new->queue, 2 * emu_profile.max_kib);
	blk_queue_max_segments(new->queue, emu_profile.segments);
	blk_queue_max_discard_sectors(new->queue, UINT_MAX >> SECTOR_SHIFT);
	new->queue->limits.discard_granularity = 4096;
	return new;
#endif
}

static int announce_arms(void)
{
	struct blk_independent_access_ranges *ranges;
	unsigned int i;

	if (emu_profile.arms == 1)
		return 0;
	ranges = disk_alloc_independent_access_ranges(disk, emu_profile.arms);
	if (!ranges)
		return -ENOMEM;
	for (i = 0; i < emu_profile.arms; i++) {
		ranges->ia_range[i].sector = i * emu_arm_sectors();
		ranges->ia_range[i].nr_sectors = emu_arm_sectors();
	}
	ranges->ia_range[i - 1].nr_sectors += emu_profile.sectors - i * emu_arm_sectors();
	disk_set_independent_access_ranges(disk, ranges);
	return 0;
}

static int __init emu_init(void)
{
	int error = emu_platter_init();

	if (error || !emu_profile.depth || !hw_queues) {
		pr_err("emudisk: bad profile: pass what emudisk-parameters prints\n");
		return -EINVAL;
	}
	emu_firmware_init();

	tag_set.ops = &emu_mq_ops;
	tag_set.nr_hw_queues = hw_queues;
	tag_set.queue_depth = emu_profile.depth;
	tag_set.numa_node = NUMA_NO_NODE;
	tag_set.cmd_size = sizeof(struct emu_command);
#ifdef EMU_HAVE_SHOULD_MERGE
	tag_set.flags = BLK_MQ_F_SHOULD_MERGE;
#endif
	error = blk_mq_alloc_tag_set(&tag_set);
	if (error)
		return error;

	disk = allocate_disk();
	if (IS_ERR(disk)) {
		error = PTR_ERR(disk);
		goto free_tag_set;
	}
	strscpy(disk->disk_name, THIS_MODULE->name, DISK_NAME_LEN);
	disk->fops = &emu_ops;
	set_capacity(disk, emu_profile.sectors);
	error = announce_arms() ?: add_disk(disk);
	if (!error)
		return 0;
	put_disk(disk);
free_tag_set:
	blk_mq_free_tag_set(&tag_set);
	return error;
}

static void __exit emu_exit(void)
{
	del_gendisk(disk);
	put_disk(disk);
	emu_firmware_exit();
	blk_mq_free_tag_set(&tag_set);
	emu_store_exit();
}

module_init(emu_init);
module_exit(emu_exit);

MODULE_DESCRIPTION("An emulated hard disk, for tests");
MODULE_LICENSE("GPL");
