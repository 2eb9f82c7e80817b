// SPDX-License-Identifier: GPL-2.0
/* A treap, kept balanced by random heap keys. The simulator cannot use the kernel's rbtree. */
#include "tree.h"

static struct rondo_node **slot_of(struct rondo_tree *tree, struct rondo_node *node)
{
	return node->parent ? &node->parent->child[node->parent->child[1] == node] : &tree->root;
}

/* Lifts @node above its parent and keeps the order by key. */
static void lift(struct rondo_tree *tree, struct rondo_node *node)
{
	struct rondo_node *parent = node->parent;
	int side = parent->child[1] == node;
	struct rondo_node *inner = node->child[!side];

	*slot_of(tree, parent) = node;
	node->parent = parent->parent;
	node->child[!side] = parent;
	parent->parent = node;
	parent->child[side] = inner;
	if (inner)
		inner->parent = parent;
}

void rondo_tree_add(struct rondo_tree *tree, struct rondo_node *node, s64 key)
{
	struct rondo_node **slot = &tree->root;

	tree->shuffle = tree->shuffle * 1664525 + 1013904223;
	*node = (struct rondo_node) { .key = key, .heap_key = tree->shuffle };
	while (*slot) {
		node->parent = *slot;
		slot = &node->parent->child[key >= node->parent->key];
	}
	*slot = node;
	while (node->parent && node->heap_key > node->parent->heap_key)
		lift(tree, node);
}

void rondo_tree_remove(struct rondo_tree *tree, struct rondo_node *node)
{
	struct rondo_node *heir;

	while (node->child[0] && node->child[1])
		lift(tree, node->child[node->child[1]->heap_key > node->child[0]->heap_key]);
	heir = node->child[!node->child[0]];
	*slot_of(tree, node) = heir;
	if (heir)
		heir->parent = node->parent;
}

struct rondo_node *rondo_tree_find(const struct rondo_tree *tree, s64 key, bool before)
{
	struct rondo_node *node, *found = NULL;

	for (node = tree->root; node; node = node->child[node->key < key])
		if (before ? node->key < key : node->key >= key)
			found = node;
	return found;
}

struct rondo_node *rondo_tree_next(const struct rondo_node *node)
{
	struct rondo_node *next = node->child[1];

	if (next) {
		while (next->child[0])
			next = next->child[0];
		return next;
	}
	while (node->parent && node->parent->child[1] == node)
		node = node->parent;
	return node->parent;
}
