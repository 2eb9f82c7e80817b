/* SPDX-License-Identifier: GPL-2.0 */
/* What kernel/reservation_terms.c takes from the kernel, made from the C library. */
#include <ctype.h>
#include <errno.h>
#include <stdint.h>
#include <stdlib.h>

#define U64_MAX		UINT64_MAX
#define ARRAY_SIZE(a)	(sizeof(a) / sizeof(*(a)))

static inline int kstrtou64(const char *text, int base, uint64_t *value)
{
	char *end;

	errno = 0;
	*value = strtoull(text, &end, base);
	return !isdigit((unsigned char)*text) || *end ? -EINVAL : -errno;
}
