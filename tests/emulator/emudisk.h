/* SPDX-License-Identifier: GPL-2.0 */
/* An emulated hard disk, for tests. It knows nothing of any scheduler. */
#ifndef EMUDISK_H
#define EMUDISK_H

#include <linux/blk-mq.h>

#define EMU_POINTS	32
#define EMU_ARMS	4

/* A profile from tables/disks/, as emudisk-parameters prints it. */
struct emu_profile {
	unsigned long long sectors;
	unsigned int rotation_ns;
	unsigned int seek_ppm[EMU_POINTS];	/* distance, in millionths of the stroke */
	unsigned int seek_ns[EMU_POINTS];
	unsigned int rate_kbps[EMU_POINTS];	/* in 1000 bytes a second */
	unsigned int seek_points, seek_times, rate_points;
	unsigned int arms;			/* each serves an equal range of the sectors */
	unsigned int max_kib, segments;		/* of a request */
	unsigned int depth;
	unsigned int age_limit_ms;
	unsigned int write_cache_kib;
	unsigned int read_ahead_kib;
	unsigned int flush_us;
};

extern struct emu_profile emu_profile;

static inline u64 emu_arm_sectors(void)
{
	return div_u64(emu_profile.sectors, emu_profile.arms);
}

/* A request's private data, or a write that waits in the cache. */
struct emu_command {
	struct list_head link;
	u64 sector;	/* from the first of its arm */
	u32 sectors;
	u8 arm;
	s64 arrived_ns;
	s64 done_ns;
	blk_status_t status;
	bool cached;
};

/* platter.c: where the head and the data are. */
int emu_platter_init(void);
s64 emu_transfer_ns(u64 from, u64 to);
s64 emu_position_ns(u64 head, u64 sector, s64 now_ns);

/* firmware.c: the queue and the caches. It ends requests by itself. */
void emu_firmware_init(void);
void emu_firmware_exit(void);
void emu_firmware_submit(struct request *rq);
void emu_firmware_stall(unsigned int ms);

/* store.c: the data. */
blk_status_t emu_store_write(struct request *rq);
void emu_store_read(struct request *rq);
void emu_store_discard(u64 sector, u32 sectors);
void emu_store_exit(void);

#endif
