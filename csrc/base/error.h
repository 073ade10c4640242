/* Failures. A function that can fail takes an epd_error last and returns false or NULL. */
#ifndef EPD_BASE_ERROR_H
#define EPD_BASE_ERROR_H

#include "base/util.h"

/* The names of these codes are public: see docs/reference/errors.md. */
typedef enum {
    EPD_E_ARGUMENT,
    EPD_E_CLOSED,
    EPD_E_MEMORY,
    EPD_E_LIMIT,
    EPD_E_UNSUPPORTED,
    EPD_E_IO,
    EPD_E_NOT_FOUND,
    EPD_E_PERMISSION,
    EPD_E_FORMAT,
    EPD_E_IN_USE,
    EPD_E_TIMEOUT,
    EPD_E_INTERRUPTED,
    EPD_E_DISCONNECTED,
    EPD_E_NO_ANSWER,
    EPD_E_WRONG_PANEL,
    EPD_E_CONTROLLER,
    EPD_E_SEQUENCE,
    EPD_E_FONT,
    EPD_E_GLYPH,
    EPD_E_BARCODE,
} epd_code;

typedef struct {
    epd_code code;
    char message[768]; /* the cause, then the cure */
} epd_error;

const char *epd_code_name(epd_code code);

void epd_error_set(epd_error *err, epd_code code, const char *format, ...) EPD_PRINTF(3);

/* Picks the code by errno, and appends its text to the message. */
void epd_error_set_errno(epd_error *err, const char *format, ...) EPD_PRINTF(2);

/* Puts context, and a colon, in front of a message. */
void epd_error_prefix(epd_error *err, const char *format, ...) EPD_PRINTF(2);

/* For `return epd_fail(...)`. They are macros so that analysers see the false. */
#define epd_fail(...) (epd_error_set(__VA_ARGS__), false)
#define epd_fail_errno(...) (epd_error_set_errno(__VA_ARGS__), false)
#define epd_fail_memory(err) epd_fail(err, EPD_E_MEMORY, "out of memory")

/* Zeroed memory, or NULL with the error set. */
void *epd_alloc(size_t count, size_t size, epd_error *err);

#endif
