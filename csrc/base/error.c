#include "base/error.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

const char *epd_code_name(epd_code code)
{
    static const char *const names[] = {
        [EPD_E_ARGUMENT] = "argument",
        [EPD_E_CLOSED] = "closed",
        [EPD_E_MEMORY] = "memory",
        [EPD_E_LIMIT] = "limit",
        [EPD_E_UNSUPPORTED] = "unsupported",
        [EPD_E_IO] = "io",
        [EPD_E_NOT_FOUND] = "not_found",
        [EPD_E_PERMISSION] = "permission",
        [EPD_E_FORMAT] = "format",
        [EPD_E_IN_USE] = "in_use",
        [EPD_E_TIMEOUT] = "timeout",
        [EPD_E_INTERRUPTED] = "interrupted",
        [EPD_E_DISCONNECTED] = "disconnected",
        [EPD_E_NO_ANSWER] = "no_answer",
        [EPD_E_WRONG_PANEL] = "wrong_panel",
        [EPD_E_CONTROLLER] = "controller",
        [EPD_E_SEQUENCE] = "sequence",
        [EPD_E_FONT] = "font",
        [EPD_E_GLYPH] = "glyph",
        [EPD_E_BARCODE] = "barcode",
    };
    return names[code];
}

static epd_code code_of_errno(int number)
{
    switch (number) {
    case ENOENT:
        return EPD_E_NOT_FOUND;
    case EACCES:
    case EPERM:
    case EROFS:
        return EPD_E_PERMISSION;
    case EBUSY:
        return EPD_E_IN_USE;
    case ENOMEM:
        return EPD_E_MEMORY;
    case ENODEV:
    case ENXIO:
    case ESHUTDOWN:
        return EPD_E_DISCONNECTED;
    default:
        return EPD_E_IO;
    }
}

static void append_after_colon(epd_error *err, const char *text)
{
    size_t used = strlen(err->message);
    snprintf(err->message + used, sizeof err->message - used, ": %.*s",
             (int)(sizeof err->message - sizeof ": "), text);
}

void epd_error_set(epd_error *err, epd_code code, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(err->message, sizeof err->message, format, arguments);
    va_end(arguments);
    err->code = code;
}

void epd_error_set_errno(epd_error *err, const char *format, ...)
{
    int number = errno;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(err->message, sizeof err->message, format, arguments);
    va_end(arguments);
    append_after_colon(err, strerror(number));
    err->code = code_of_errno(number);
}

void epd_error_prefix(epd_error *err, const char *format, ...)
{
    epd_error cause = *err;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(err->message, sizeof err->message, format, arguments);
    va_end(arguments);
    append_after_colon(err, cause.message);
}

void *epd_alloc(size_t count, size_t size, epd_error *err)
{
    void *memory = calloc(count ? count : 1, size ? size : 1);
    if (!memory)
        epd_error_set(err, EPD_E_MEMORY, "out of memory");
    return memory;
}
