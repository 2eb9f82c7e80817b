// SPDX-License-Identifier: GPL-2.0
/* The data: a sparse array of pages. Pages of zeros take no memory, so the disk can be large. */
#include <linux/highmem.h>
#include <linux/xarray.h>

#include "emudisk.h"

static DEFINE_SPINLOCK(lock);
static DEFINE_XARRAY(pages);

static bool write_piece(u64 at, const void *from, unsigned int length)
{
	struct page *page = xa_load(&pages, at >> PAGE_SHIFT);

	if (!page) {
		if (!memchr_inv(from, 0, length))
			return true;
		page = alloc_page(GFP_ATOMIC | __GFP_NOWARN |
				  (length < PAGE_SIZE ? __GFP_ZERO : 0));
		if (!page)
			return false;
		if (xa_err(xa_store(&pages, at >> PAGE_SHIFT, page, GFP_ATOMIC | __GFP_NOWARN))) {
			__free_page(page);
			return false;
		}
	}
	memcpy(page_address(page) + offset_in_page(at), from, length);
	return true;
}

static void read_piece(u64 at, void *to, unsigned int length)
{
	struct page *page = xa_load(&pages, at >> PAGE_SHIFT);

	if (page)
		memcpy(to, page_address(page) + offset_in_page(at), length);
	else
		memset(to, 0, length);
}

static bool copy(struct request *rq)
{
	u64 at = (u64)blk_rq_pos(rq) << SECTOR_SHIFT;
	struct req_iterator iter;
	struct bio_vec segment;
	bool stored = true;

	spin_lock(&lock);
	rq_for_each_segment(segment, rq, iter) {
		void *buffer = bvec_kmap_local(&segment);
		unsigned int done, length;

		for (done = 0; done < segment.bv_len; done += length, at += length) {
			length = min_t(u64, segment.bv_len - done, PAGE_SIZE - offset_in_page(at));
			if (req_op(rq) == REQ_OP_WRITE)
				stored &= write_piece(at, buffer + done, length);
			else
				read_piece(at, buffer + done, length);
		}
		kunmap_local(buffer);
	}
	spin_unlock(&lock);
	return stored;
}

blk_status_t emu_store_write(struct request *rq)
{
	return copy(rq) ? BLK_STS_OK : BLK_STS_RESOURCE;
}

void emu_store_read(struct request *rq)
{
	copy(rq);
}

static void free_range(unsigned long first, unsigned long last)
{
	unsigned long index;
	struct page *page;

	spin_lock(&lock);
	xa_for_each_range(&pages, index, page, first, last)
		__free_page(xa_erase(&pages, index));
	spin_unlock(&lock);
}

void emu_store_discard(u64 sector, u32 sectors)
{
	u64 first = DIV_ROUND_UP_ULL(sector, PAGE_SECTORS), end = (sector + sectors) / PAGE_SECTORS;

	if (first < end)
		free_range(first, end - 1);
}

void emu_store_exit(void)
{
	free_range(0, ULONG_MAX);
	xa_destroy(&pages);
}
