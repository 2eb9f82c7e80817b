/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The file that a read is for, if it fills the page cache. md and device-mapper
 * hand a read's pages down as they are, so this holds beneath them too.
 */
#ifndef RONDO_BPF_FILE_H
#define RONDO_BPF_FILE_H

#include "maps.h"

/* The low bits of a folio's mapping mark memory that is no file's. */
#define MAPPING_FLAGS	3

static __always_inline bool is_tail(struct page *page)
{
	if (bpf_core_field_exists(page->compound_head))
		return BPF_CORE_READ(page, compound_head) & 1;
	return !bpf_core_field_exists(page->compound_info) ||
	       BPF_CORE_READ(page, compound_info) & 1;
}

/* The end of a long name is kept, since it tells the kind of file. */
static __always_inline void name_file(struct watch_file *file, struct address_space *mapping)
{
	char *alias = (char *)BPF_CORE_READ(mapping, host, i_dentry.first);
	struct dentry *dentry = NULL;
	const unsigned char *name;
	__u32 length;

	if (!alias)
		return;
	if (bpf_core_field_exists(dentry->d_u))
		dentry = (void *)(alias - bpf_core_field_offset(dentry->d_u));
	else if (bpf_core_field_exists(dentry->d_alias))
		dentry = (void *)(alias - bpf_core_field_offset(dentry->d_alias));
	else
		return;
	name = BPF_CORE_READ(dentry, d_name.name);
	length = BPF_CORE_READ(dentry, d_name.len);
	if (length >= sizeof(file->name))
		name += length - (sizeof(file->name) - 1);
	bpf_probe_read_kernel_str(file->name, sizeof(file->name), name);
}

/* Before the bio is advanced past what was read. */
static __always_inline void find_file(struct watch_file *file, struct bio *bio)
{
	struct address_space *mapping;
	struct bio_vec *vector;
	struct folio *folio;
	__u32 done;

	if (bpf_core_field_exists(bio->bi_iter.bi_bvec_done))
		done = BPF_CORE_READ(bio, bi_iter.bi_bvec_done);
	else if (bpf_core_field_exists(bio->bi_iter.bi_offset))
		done = BPF_CORE_READ(bio, bi_iter.bi_offset);
	else
		return;
	vector = (void *)(key_of(bio->bi_io_vec) +
			  bio->bi_iter.bi_idx * bpf_core_type_size(struct bio_vec));
	folio = (struct folio *)BPF_CORE_READ(vector, bv_page);
	mapping = BPF_CORE_READ(folio, mapping);
	if (!mapping || (__u64)mapping & MAPPING_FLAGS || is_tail((struct page *)folio))
		return;
	file->id = (__u64)mapping;
	file->offset = BPF_CORE_READ(folio, index) * page_bytes +
		       BPF_CORE_READ(vector, bv_offset) + done;
	name_file(file, mapping);
}

#endif
