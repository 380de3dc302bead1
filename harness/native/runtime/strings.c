// The libraries' other readers and writers of memory. Each reports the bytes that its result depends on, or that it sets.
#include "runtime.h"

#include <ctype.h>
#include <string.h>
#include <wchar.h>

#define READ(address, size) access_plainly(address, size, false, CALLER)
#define WRITE(address, size) access_plainly(address, size, true, CALLER)
#define ALSO(name, other) SAME_AS(__wrap_##name, __wrap_##other)
// A fortified function takes the size of its target as one more argument.
#define FORTIFIED(name) ALSO(name, __##name##_chk)

EXPORT void *__wrap_malloc(size_t size);

static void *copy(void *target, const void *source, size_t size, uintptr_t caller) {
  access_plainly(source, size, false, caller);
  access_plainly(target, size, true, caller);
  return memmove(target, source, size);
}

// A search reads up to what it has found, or else all.
static void *found_in(const void *start, size_t size, const void *found, size_t width, uintptr_t caller) {
  access_plainly(start, found ? (char *)found + width - (char *)start : size, false, caller);
  return (void *)found;
}

// Gives the length of a string, which is read up to its zero or the limit.
static size_t read_string(const char *text, size_t limit, uintptr_t caller) {
  const size_t length = strnlen(text, limit);
  access_plainly(text, length + (length < limit), false, caller);
  return length;
}
#define LENGTH(text) read_string(text, SIZE_MAX, CALLER)

EXPORT void *__wrap___memmove_chk(void *target, const void *source, size_t size) { return copy(target, source, size, CALLER); }
EXPORT void *__wrap_mempcpy(void *target, const void *source, size_t size) { return (char *)copy(target, source, size, CALLER) + size; }
EXPORT void __wrap_bcopy(const void *source, void *target, size_t size) { copy(target, source, size, CALLER); }
EXPORT void *__wrap___memset_chk(void *target, int value, size_t size) { return WRITE(target, size), memset(target, value, size); }
EXPORT void __wrap_bzero(void *target, size_t size) { WRITE(target, size), memset(target, 0, size); }
EXPORT void *__wrap_memccpy(void *target, const void *source, int stop, size_t size) {
  const char *found = memchr(source, stop, size);
  if (found) size = found + 1 - (char *)source;
  copy(target, source, size, CALLER);
  return found ? (char *)target + size : NULL;
}
EXPORT void *__wrap_memchr(const void *start, int byte, size_t size) { return found_in(start, size, memchr(start, byte, size), 1, CALLER); }
EXPORT void *__wrap_rawmemchr(const void *start, int byte) { return found_in(start, 0, rawmemchr(start, byte), 1, CALLER); }
EXPORT void *__wrap_memrchr(const char *start, int byte, size_t size) {
  const char *found = memrchr(start, byte, size), *from = found ?: start;
  return READ(from, start + size - from), (void *)found;
}
EXPORT void *__wrap_memmem(const void *start, size_t size, const void *part, size_t length) {
  return READ(part, length), found_in(start, size, memmem(start, size, part, length), length, CALLER);
}
EXPORT int __wrap___memcmpeq(const void *one, const void *other, size_t size) { return READ(one, size), READ(other, size), memcmp(one, other, size); }
ALSO(__memmove_chk, __memcpy_chk);
ALSO(mempcpy, __mempcpy);
ALSO(bzero, explicit_bzero);
FORTIFIED(mempcpy);
FORTIFIED(explicit_bzero);

enum { WIDE = sizeof(wchar_t) };
EXPORT wchar_t *__wrap_wmemmove(wchar_t *target, const wchar_t *source, size_t count) { return copy(target, source, count * WIDE, CALLER); }
EXPORT wchar_t *__wrap_wmempcpy(wchar_t *target, const wchar_t *source, size_t count) { return copy(target, source, count * WIDE, CALLER), target + count; }
EXPORT wchar_t *__wrap_wmemset(wchar_t *target, wchar_t value, size_t count) { return WRITE(target, count * WIDE), wmemset(target, value, count); }
EXPORT wchar_t *__wrap_wmemchr(const wchar_t *start, wchar_t value, size_t count) {
  return found_in(start, count * WIDE, wmemchr(start, value, count), WIDE, CALLER);
}
EXPORT int __wrap_wmemcmp(const wchar_t *one, const wchar_t *other, size_t count) {
  return READ(one, count * WIDE), READ(other, count * WIDE), wmemcmp(one, other, count);
}
EXPORT size_t __wrap_wcslen(const wchar_t *text) { return READ(text, (wcslen(text) + 1) * WIDE), wcslen(text); }
ALSO(wmemmove, wmemcpy);
FORTIFIED(wmemmove);
FORTIFIED(wmemcpy);
FORTIFIED(wmempcpy);
FORTIFIED(wmemset);

// Copies up to `limit` letters, and zeros after them up to `size` bytes, or else one zero. Gives the end of the letters.
static char *copy_string(char *target, const char *source, size_t limit, size_t size, uintptr_t caller) {
  const size_t length = read_string(source, limit, caller);
  if (size == SIZE_MAX) size = length + 1;
  access_plainly(target, size, true, caller);
  return memset((char *)memmove(target, source, length) + length, 0, size - length);
}

static int compare_strings(const unsigned char *one, const unsigned char *other, size_t limit, bool folds, uintptr_t caller) {
  size_t size = 0;
  int difference = 0;
  while (size < limit && !difference && (size == 0 || one[size - 1])) {
    difference = folds ? tolower(one[size]) - tolower(other[size]) : one[size] - other[size];
    size++;
  }
  access_plainly(one, size, false, caller);
  access_plainly(other, size, false, caller);
  return difference;
}

EXPORT size_t __wrap_strlen(const char *text) { return LENGTH(text); }
EXPORT size_t __wrap_strnlen(const char *text, size_t limit) { return read_string(text, limit, CALLER); }
EXPORT char *__wrap_stpcpy(char *target, const char *source) { return copy_string(target, source, SIZE_MAX, SIZE_MAX, CALLER); }
EXPORT char *__wrap_strcpy(char *target, const char *source) { return copy_string(target, source, SIZE_MAX, SIZE_MAX, CALLER), target; }
EXPORT char *__wrap_stpncpy(char *target, const char *source, size_t size) { return copy_string(target, source, size, size, CALLER); }
EXPORT char *__wrap_strncpy(char *target, const char *source, size_t size) { return copy_string(target, source, size, size, CALLER), target; }
EXPORT char *__wrap_strcat(char *target, const char *source) { return copy_string(target + LENGTH(target), source, SIZE_MAX, SIZE_MAX, CALLER), target; }
EXPORT char *__wrap_strncat(char *target, const char *source, size_t limit) {
  return copy_string(target + LENGTH(target), source, limit, SIZE_MAX, CALLER), target;
}
EXPORT int __wrap_strcmp(const void *one, const void *other) { return compare_strings(one, other, SIZE_MAX, false, CALLER); }
EXPORT int __wrap_strncmp(const void *one, const void *other, size_t limit) { return compare_strings(one, other, limit, false, CALLER); }
EXPORT int __wrap_strcasecmp(const void *one, const void *other) { return compare_strings(one, other, SIZE_MAX, true, CALLER); }
EXPORT int __wrap_strncasecmp(const void *one, const void *other, size_t limit) { return compare_strings(one, other, limit, true, CALLER); }
EXPORT char *__wrap_strchrnul(const char *text, int letter) { return found_in(text, 0, strchrnul(text, letter), 1, CALLER); }
EXPORT char *__wrap_strchr(const char *text, int letter) { return found_in(text, 0, strchrnul(text, letter), 1, CALLER), strchr(text, letter); }
EXPORT char *__wrap_strrchr(const char *text, int letter) { return LENGTH(text), strrchr(text, letter); }
EXPORT char *__wrap_strstr(const char *text, const char *part) { return found_in(text, strlen(text) + 1, strstr(text, part), LENGTH(part), CALLER); }
EXPORT size_t __wrap_strspn(const char *text, const char *set) { return LENGTH(set), READ(text, strspn(text, set) + 1), strspn(text, set); }
EXPORT size_t __wrap_strcspn(const char *text, const char *set) { return LENGTH(set), READ(text, strcspn(text, set) + 1), strcspn(text, set); }
EXPORT char *__wrap_strpbrk(const char *text, const char *set) { return LENGTH(set), READ(text, strcspn(text, set) + 1), strpbrk(text, set); }
EXPORT char *__wrap_strndup(const char *text, size_t limit) {
  char *start = __wrap_malloc(strnlen(text, limit) + 1);
  return start ? copy_string(start, text, limit, SIZE_MAX, CALLER), start : NULL;
}
FORTIFIED(stpcpy);
FORTIFIED(strcpy);
FORTIFIED(stpncpy);
FORTIFIED(strncpy);
FORTIFIED(strcat);
FORTIFIED(strncat);

// The links of std::list, which libstdc++ changes in code that it has compiled already.
typedef struct Links {
  struct Links *next, *previous;
} Links;

EXPORT void __wrap__ZNSt8__detail15_List_node_base7_M_hookEPS0_(Links *node, Links *next) {
  READ(&next->previous, sizeof node);
  STORE_PLAINLY(node, ((Links){next, next->previous}), CALLER);
  STORE_PLAINLY(&next->previous->next, node, CALLER);
  STORE_PLAINLY(&next->previous, node, CALLER);
}
EXPORT void __wrap__ZNSt8__detail15_List_node_base9_M_unhookEv(Links *node) {
  READ(node, sizeof *node);
  STORE_PLAINLY(&node->previous->next, node->next, CALLER);
  STORE_PLAINLY(&node->next->previous, node->previous, CALLER);
}
