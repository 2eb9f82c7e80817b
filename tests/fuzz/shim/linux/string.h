/* SPDX-License-Identifier: GPL-2.0 */
#include <string.h>

static inline long strscpy(char *to, const char *from, size_t size)
{
	size_t length = strnlen(from, size - 1);

	memcpy(to, from, length);
	to[length] = 0;
	return from[length] ? -E2BIG : (long)length;
}
