// The C library's printing: it reads its format and its strings, and writes its target.
#include "runtime.h"

#include "probes.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

static void read_string(const char *text, size_t limit, uintptr_t caller) {
  const size_t length = strnlen(text, limit);
  access_plainly(text, length + (length < limit), false, caller);
}

static void read_arguments(const char *format, va_list given, uintptr_t caller) {
  va_list values;
  va_copy(values, given);
  read_string(format, SIZE_MAX, caller);
  for (const char *at = format; (at = strchr(at, '%')); at++) {
    long precision = -1;
    bool is_long = false, is_long_double = false;
    for (at++; *at && strchr("0123456789.*-+ #'hlLqjzt", *at); at++) {
      const long number = *at == '*' ? va_arg(values, int) : 10 * precision + *at - '0';
      if (*at == '.') precision = 0;
      else if (precision >= 0 && (*at == '*' || (*at >= '0' && *at <= '9'))) precision = number;
      is_long |= *at == 'l', is_long_double |= *at == 'L';
    }
    if (*at == 's' && !is_long) read_string(va_arg(values, char *) ?: "", precision, caller);
    else if (*at && strchr("diouxXcp", *at)) va_arg(values, long);
    else if (*at && strchr("aAeEfFgG", *at)) is_long_double ? va_arg(values, long double) : va_arg(values, double);
    else if (*at != '%' && *at != 'm') {
      reach_unseen("calls printf with a conversion such as %n, %ls or %1$d, whose accesses cannot be seen", caller);
      break;
    }
  }
  va_end(values);
}

static int print(FILE *file, const char *format, va_list values, uintptr_t caller) {
  read_arguments(format, values, caller);
  return vfprintf(file, format, values);
}

static int print_into(char *target, size_t room, const char *format, va_list values, uintptr_t caller) {
  read_arguments(format, values, caller);
  va_list again;
  va_copy(again, values);
  const int length = vsnprintf(NULL, 0, format, again);
  va_end(again);
  const size_t size = (size_t)length + 1 < room ? (size_t)length + 1 : room;
  access_plainly(target, size, true, caller);
  return length < 0 ? length : vsnprintf(target, size, format, values);
}

// Defines a function, and its form that takes a va_list.
#define PRINTER(name, with_list, call, ...)                                                     \
  EXPORT int __wrap_##with_list(__VA_ARGS__, va_list values) { return call; }                   \
  EXPORT int __wrap_##name(__VA_ARGS__, ...) {                                                  \
    va_list values;                                                                             \
    va_start(values, format);                                                                   \
    const int length = call;                                                                    \
    va_end(values);                                                                             \
    return length;                                                                              \
  }
PRINTER(printf, vprintf, print(stdout, format, values, CALLER), const char *format)
PRINTER(fprintf, vfprintf, print(file, format, values, CALLER), FILE *file, const char *format)
PRINTER(snprintf, vsnprintf, print_into(target, room, format, values, CALLER), char *target, size_t room, const char *format)
PRINTER(__printf_chk, __vprintf_chk, print(stdout, format, values, CALLER), int flag, const char *format)
PRINTER(__fprintf_chk, __vfprintf_chk, print(file, format, values, CALLER), FILE *file, int flag, const char *format)
PRINTER(__snprintf_chk, __vsnprintf_chk, print_into(target, room, format, values, CALLER), char *target, size_t room, int flag, size_t size, const char *format)
PRINTER(__sprintf_chk, __vsprintf_chk, print_into(target, SIZE_MAX, format, values, CALLER), char *target, int flag, size_t size, const char *format)
PRINTER(sprintf, vsprintf, print_into(target, SIZE_MAX, format, values, CALLER), char *target, const char *format)

EXPORT int __wrap_puts(const char *text) { return read_string(text, SIZE_MAX, CALLER), puts(text); }
EXPORT int __wrap_fputs(const char *text, FILE *file) { return read_string(text, SIZE_MAX, CALLER), fputs(text, file); }
EXPORT size_t __wrap_fwrite(const void *start, size_t size, size_t count, FILE *file) {
  return access_plainly(start, size * count, false, CALLER), fwrite(start, size, count, file);
}
