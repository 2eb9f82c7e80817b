/* SPDX-License-Identifier: GPL-2.0 */
/* The kernel's fields that the probes read. libbpf finds their offsets in the kernel's BTF. */
#ifndef RONDO_BPF_KERNEL_TYPES_H
#define RONDO_BPF_KERNEL_TYPES_H

#include <linux/types.h>

#define MINORBITS		20
#define PF_KTHREAD		0x00200000
#define REQ_OP_MASK		0xff
#define IOPRIO_CLASS_SHIFT	13
#define IOPRIO_CLASS_RT		1
#define IOPRIO_CLASS_IDLE	3
#define IOPRIO_LEVELS		8

/* Of these two, only the names count: the values come from bpf_core_enum_value(). */
enum req_op { REQ_OP_READ, REQ_OP_WRITE, REQ_OP_FLUSH, REQ_OP_DRV_IN, REQ_OP_DRV_OUT };
enum req_flag_bits { __REQ_SYNC, __REQ_FUA, __REQ_PREFLUSH };

#pragma clang attribute push(__attribute__((preserve_access_index)), apply_to = record)

struct kernfs_node {
	__u64 id;
};

struct cgroup_subsys_state {
	struct cgroup *cgroup;
	struct cgroup_subsys_state *parent;
};

struct cgroup {
	struct cgroup_subsys_state self;
	struct kernfs_node *kn;
};

struct css_set {
	struct cgroup *dfl_cgrp;
};

struct io_context {
	unsigned short ioprio;
};

struct task_struct {
	unsigned int flags;
	int tgid;
	struct task_struct *group_leader;
	char comm[16];
	struct css_set *cgroups;
	struct io_context *io_context;
};

struct blkcg {
	struct cgroup_subsys_state css;
};

struct blkcg_gq {
	struct blkcg *blkcg;
};

struct gendisk {
	int major;
	int first_minor;
};

struct block_device {
	struct gendisk *bd_disk;
};

struct qstr {
	__u32 len;
	const unsigned char *name;
};

struct hlist_node {
	struct hlist_node *next;
};

struct hlist_head {
	struct hlist_node *first;
};

/* Here and in a page, a kernel has only one of the last two fields. */
struct dentry {
	struct qstr d_name;
	union {
		struct hlist_node d_alias;
	} d_u;
	struct hlist_node d_alias;
};

struct page {
	unsigned long compound_head;
	unsigned long compound_info;
};

struct inode {
	struct hlist_head i_dentry;
};

struct address_space {
	struct inode *host;
};

struct folio {
	struct address_space *mapping;
	unsigned long index;
};

struct bio_vec {
	struct page *bv_page;
	unsigned int bv_offset;
};

struct bvec_iter {
	unsigned int bi_size;
	unsigned int bi_idx;
	unsigned int bi_bvec_done;
	unsigned int bi_offset;		/* its name by 7.3 */
};

struct bio {
	struct bio *bi_next;
	struct block_device *bi_bdev;
	unsigned int bi_opf;
	unsigned short bi_ioprio;
	struct bvec_iter bi_iter;
	struct bio_vec *bi_io_vec;
	void *bi_private;
	struct blkcg_gq *bi_blkg;
};

struct request_queue {
	struct gendisk *disk;
};

struct request {
	struct request_queue *q;
	unsigned int cmd_flags;
	unsigned int __data_len;
	__u64 __sector;
	struct bio *bio;
};

#pragma clang attribute pop

#endif
