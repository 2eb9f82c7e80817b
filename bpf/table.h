/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A record for each bio or request, by its address.
 *
 * A hash map costs ten times as much as an array, and a request is looked up a
 * dozen times. So each address has one slot in an array, and a hash map takes
 * only those that find theirs in use. Only an object's owner adds or removes it.
 */
#ifndef RONDO_BPF_TABLE_H
#define RONDO_BPF_TABLE_H

#include <linux/bpf.h>

#include <bpf/bpf_helpers.h>

#define SLOT_BITS	12

/* The record follows it. */
struct slot {
	__u64 key;	/* 0 if it is free */
	__u64 spilled;	/* records in the hash map that belong here */
};

/* The verifier lets nobody hash a pointer, but takes a negated one for a number. */
static __always_inline __u64 key_of(const void *object)
{
	__u64 key = (__u64)object;

	asm("%0 = -%0; %0 = -%0" : "+r"(key));
	return key;
}

static __always_inline struct slot *slot_of(void *slots, __u64 key)
{
	__u32 index = key * 0x9e3779b97f4a7c15ULL >> (64 - SLOT_BITS);

	return bpf_map_lookup_elem(slots, &index);
}

static __always_inline void *table_find(void *slots, void *spill, __u64 key)
{
	struct slot *slot = slot_of(slots, key);

	if (!slot || !key)
		return NULL;
	if (slot->key == key)
		return slot + 1;
	return slot->spilled ? bpf_map_lookup_elem(spill, &key) : NULL;
}

/* For a new key. The caller fills in the record, so any will do for @blank. NULL if it is full. */
static __always_inline void *table_add(void *slots, void *spill, __u64 key, const void *blank)
{
	struct slot *slot = slot_of(slots, key);

	if (!slot)
		return NULL;
	if (!__sync_val_compare_and_swap(&slot->key, 0, key))
		return slot + 1;
	if (bpf_map_update_elem(spill, &key, blank, BPF_NOEXIST))
		return NULL;
	__sync_fetch_and_add(&slot->spilled, 1);
	return bpf_map_lookup_elem(spill, &key);
}

static __always_inline void table_remove(void *slots, void *spill, __u64 key)
{
	struct slot *slot = slot_of(slots, key);

	if (slot && __sync_val_compare_and_swap(&slot->key, key, 0) != key && slot->spilled &&
	    !bpf_map_delete_elem(spill, &key))
		__sync_fetch_and_add(&slot->spilled, -1);
}

#endif
