/* SPDX-License-Identifier: GPL-2.0 */
/* An ordered set, which is empty when zeroed. Equal keys keep their order of arrival. */
#ifndef RONDO_CORE_TREE_H
#define RONDO_CORE_TREE_H

#include "base.h"

struct rondo_node {
	struct rondo_node *parent, *child[2];
	s64 key;
	u32 heap_key;
};

struct rondo_tree {
	struct rondo_node *root;
	u32 shuffle;
};

void rondo_tree_add(struct rondo_tree *tree, struct rondo_node *node, s64 key);
void rondo_tree_remove(struct rondo_tree *tree, struct rondo_node *node);

/* The last node @before @key, or else the first from @key on. These give NULL at the end. */
struct rondo_node *rondo_tree_find(const struct rondo_tree *tree, s64 key, bool before);
struct rondo_node *rondo_tree_next(const struct rondo_node *node);

static inline struct rondo_node *rondo_tree_first(const struct rondo_tree *tree)
{
	struct rondo_node *node = tree->root;

	while (node && node->child[0])
		node = node->child[0];
	return node;
}

#endif
