/* Input with anything in `reserved` is refused, so that a later release can give those bytes a meaning. */
#ifndef KN_BASE_RESERVED_H
#define KN_BASE_RESERVED_H

#include <knurl/base.h>

static inline bool kn_any_word_set(const uint64_t *words, size_t count) {
    uint64_t bits = 0;
    for (size_t i = 0; i < count; i++)
        bits |= words[i];
    return bits != 0;
}

/* A function, because compilers warn when the address of a member is compared with NULL. */
static inline bool kn_is_given(const void *pointer) {
    return pointer != NULL;
}

/* For a pointer, which may be NULL, to a public structure. Structures within it need a check of their own. */
#define KN_RESERVED_SET(pointer)                                                                                       \
    (kn_is_given(pointer) && kn_any_word_set((pointer)->reserved, sizeof(pointer)->reserved / sizeof(uint64_t)))

#endif
