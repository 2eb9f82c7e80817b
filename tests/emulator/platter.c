// SPDX-License-Identifier: GPL-2.0
/*
 * The mechanics. Sectors lie on one spiral, which the head follows at the rate of
 * each zone. A sector's angle is therefore the time that it takes to read from the
 * first sector to it, modulo a turn.
 */
#include <linux/math64.h>

#include "emudisk.h"

#define ZONES	64
#define PPM	1000000ULL

static u64 zone_sectors;
static u64 zone_ps[ZONES];		/* for one sector */
static u64 zone_start_ns[ZONES];
static u64 root_of_point[EMU_POINTS];

/* The square root of a share, both in millionths. */
static u64 root_ppm(u64 ppm)
{
	return int_sqrt64(ppm * PPM);
}

static u64 rate_of_zone(unsigned int zone)
{
	const struct emu_profile *p = &emu_profile;
	u64 at = (2 * zone + 1) * (p->rate_points - 1) * PPM / (2 * ZONES);
	unsigned int point = at / PPM, next = min(point + 1, p->rate_points - 1);

	at %= PPM;
	return (p->rate_kbps[point] * (PPM - at) + p->rate_kbps[next] * at) / PPM;
}

int emu_platter_init(void)
{
	const struct emu_profile *p = &emu_profile;
	unsigned int i;

	if (!p->arms || p->arms > EMU_ARMS || emu_arm_sectors() < ZONES ||
	    !p->rotation_ns || !p->rate_points || p->seek_points < 2 ||
	    p->seek_points != p->seek_times)
		return -EINVAL;
	for (i = 0; i < p->seek_points; i++) {
		root_of_point[i] = root_ppm(p->seek_ppm[i]);
		if (i && root_of_point[i] <= root_of_point[i - 1])
			return -EINVAL;
	}
	zone_sectors = DIV_ROUND_UP_ULL(emu_arm_sectors() + 1, ZONES);
	for (i = 0; i < ZONES; i++) {
		if (!rate_of_zone(i))
			return -EINVAL;
		zone_ps[i] = SECTOR_SIZE * (u64)NSEC_PER_SEC / rate_of_zone(i);
		if (i)
			zone_start_ns[i] = zone_start_ns[i - 1] +
					   zone_sectors * zone_ps[i - 1] / 1000;
	}
	return 0;
}

static s64 spiral_ns(u64 sector)
{
	unsigned int zone = min(sector / zone_sectors, ZONES - 1ULL);

	return zone_start_ns[zone] + (sector - zone * zone_sectors) * zone_ps[zone] / 1000;
}

s64 emu_transfer_ns(u64 from, u64 to)
{
	return spiral_ns(to) - spiral_ns(from);
}

static s64 seek_ns(u64 distance)
{
	const struct emu_profile *p = &emu_profile;
	s64 root = int_sqrt64(mul_u64_u64_div_u64(distance, PPM * PPM, emu_arm_sectors()));
	s64 low, high, rise_ns;
	unsigned int i = 1;

	while (i < p->seek_points - 1 && root > root_of_point[i])
		i++;
	low = root_of_point[i - 1];
	high = root_of_point[i];
	rise_ns = (s64)p->seek_ns[i] - p->seek_ns[i - 1];
	return p->seek_ns[i - 1] + rise_ns * (root - low) / (high - low);
}

/* The time from @now_ns until @sector is under a head that has just passed @head. */
s64 emu_position_ns(u64 head, u64 sector, s64 now_ns)
{
	s64 turn_ns = emu_profile.rotation_ns, along_ns = emu_transfer_ns(head, sector);
	s64 move_ns = 0;

	/* Within a turn of the spiral, it is on the same track. */
	if (abs(along_ns) >= turn_ns)
		move_ns = seek_ns(sector > head ? sector - head : head - sector);
	return move_ns + ((spiral_ns(sector) - now_ns - move_ns) % turn_ns + turn_ns) % turn_ns;
}
