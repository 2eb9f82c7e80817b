/* SPDX-License-Identifier: GPL-2.0 */
/* The probes' options and state. The loader sets the options, and the sizes that are left out. */
#ifndef RONDO_BPF_MAPS_H
#define RONDO_BPF_MAPS_H

#include <linux/bpf.h>
#include <stdbool.h>

#include <bpf/bpf_core_read.h>
#include <bpf/bpf_helpers.h>
#include <bpf/bpf_tracing.h>

#include "kernel_types.h"
#include "table.h"
#include "watch.h"

/* What a stream's request may take, where Rondo does not say; or anywhere, if it overrides. */
const volatile __s64 allowed_ns;
const volatile bool allowed_overrides;
const volatile __u64 page_bytes;
const volatile bool by_cgroup;
const volatile bool processes_chosen;
const volatile bool cgroups_chosen;
const volatile __u32 level_costs[IOPRIO_LEVELS];

__u64 lost[WATCH_LOSSES];

/* A bio, from its submission until all of it is done. */
struct origin {
	struct watch_owner owner;
	struct watch_source source;
	__s64 submitted_ns;
	__s64 tagged_ns;	/* 0 if it was merged into a request that had a tag */
	__u64 whole;		/* the bio that it was split from, or itself */
	__s64 bytes_left;	/* of a whole */
	__u32 io_class;
	__u32 cost;
	__u32 late;		/* some part of a whole was */
};

/* A request, from its dispatch until it is done. */
struct flight {
	struct watch_completion done;
	bool rondo_dates;	/* the deadline is the module's */
	bool hopeless;
	__u64 recognised_as;
	/* The walk over its bios. It is here because 6.1's verifier takes a loop to run once. */
	__u64 next_bio;
	__u32 walk_bytes;
	__u32 lead_class;
	__u32 lead_cost;
	struct watch_owner lead_owner;
};

struct disk {
	__s64 done_ns;
};

#define HASH(name, key_type, value_type)		\
	struct {					\
		__uint(type, BPF_MAP_TYPE_HASH);	\
		__type(key, key_type);			\
		__type(value, value_type);		\
	} name SEC(".maps")

/* The array in front of one of the hash maps: see table.h. */
#define SLOTS(name, record_type)						\
	struct {								\
		__uint(type, BPF_MAP_TYPE_ARRAY);				\
		__uint(key_size, sizeof(__u32));				\
		__uint(value_size, sizeof(struct slot) + sizeof(record_type));	\
		__uint(max_entries, 1 << SLOT_BITS);				\
	} name SEC(".maps")

HASH(disks, __u32, struct disk);
HASH(chosen, struct watch_owner, __u8);
SLOTS(origin_slots, struct origin);
HASH(origins, __u64, struct origin);
SLOTS(flight_slots, struct flight);
HASH(flights, __u64, struct flight);
/* Apart, so that a flood of processes cannot cost a class its count. */
HASH(classes, struct watch_stream, struct watch_tally);
HASH(streams, struct watch_stream, struct watch_tally);

struct {
	__uint(type, BPF_MAP_TYPE_RINGBUF);
} completions SEC(".maps");

static __always_inline void lose(enum watch_loss what)
{
	__sync_fetch_and_add(&lost[what], 1);
}

static __always_inline __u32 number_of(const struct gendisk *disk)
{
	return disk->major << MINORBITS | disk->first_minor;
}

static __always_inline struct disk *watched(__u32 number)
{
	return bpf_map_lookup_elem(&disks, &number);
}

#define OP_IS(flags, op)	(((flags) & REQ_OP_MASK) == bpf_core_enum_value(enum req_op, op))
#define REQ_BIT(bit)		(1U << bpf_core_enum_value(enum req_flag_bits, bit))

#endif
