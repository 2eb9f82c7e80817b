/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The little that the core needs from its surroundings: integer types, 64-bit
 * division and a list. The kernel and user space differ only in this file.
 */
#ifndef RONDO_CORE_BASE_H
#define RONDO_CORE_BASE_H

#ifdef __KERNEL__
#include <linux/math64.h>
#include <linux/stddef.h>
#include <linux/types.h>

static inline u64 rondo_div(u64 dividend, u64 divisor)
{
	return div64_u64(dividend, divisor);
}
#else
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef uint8_t u8;
typedef uint16_t u16;
typedef uint32_t u32;
typedef uint64_t u64;
typedef int64_t s64;

static inline u64 rondo_div(u64 dividend, u64 divisor)
{
	return dividend / divisor;
}
#endif

/* Times are signed, so that differences need no care; they last 146 years. */
#define RONDO_US	1000LL
#define RONDO_MS	1000000LL
#define RONDO_SECOND	1000000000LL
#define RONDO_NEVER	(1LL << 62)
#define RONDO_LONG_AGO	(-(1LL << 60))

/* Sizes are in sectors of 512 bytes. */
#define RONDO_SECTOR_SHIFT	9
#define RONDO_MIB		2048U

/* Shares (of the stroke, of the disk's time) are fixed-point numbers. */
#define RONDO_ONE_SHIFT	10
#define RONDO_ONE	(1 << RONDO_ONE_SHIFT)

#define rondo_entry(pointer, type, member) \
	((type *)((char *)(pointer) - offsetof(type, member)))

static inline s64 rondo_min(s64 a, s64 b)
{
	return a < b ? a : b;
}

static inline s64 rondo_max(s64 a, s64 b)
{
	return a > b ? a : b;
}

static inline s64 rondo_clamp(s64 value, s64 low, s64 high)
{
	return rondo_min(rondo_max(value, low), high);
}

static inline u64 rondo_distance(u64 a, u64 b)
{
	return a > b ? a - b : b - a;
}

/* Returns @bits well-mixed bits of @key (Fibonacci hashing). */
static inline u32 rondo_hash(u64 key, unsigned int bits)
{
	return (key * 0x9e3779b97f4a7c15ULL) >> (64 - bits);
}

/* A circular list; the head is a link of its own. */
struct rondo_link {
	struct rondo_link *next, *prev;
};

static inline void rondo_list_init(struct rondo_link *head)
{
	head->next = head;
	head->prev = head;
}

static inline bool rondo_list_empty(const struct rondo_link *head)
{
	return head->next == head;
}

/* Puts @link before @place, which appends if @place is the head. */
static inline void rondo_list_add(struct rondo_link *place, struct rondo_link *link)
{
	link->next = place;
	link->prev = place->prev;
	place->prev->next = link;
	place->prev = link;
}

static inline void rondo_list_remove(struct rondo_link *link)
{
	link->prev->next = link->next;
	link->next->prev = link->prev;
	rondo_list_init(link);
}

static inline void rondo_list_move(struct rondo_link *place, struct rondo_link *link)
{
	rondo_list_remove(link);
	rondo_list_add(place, link);
}

#endif
