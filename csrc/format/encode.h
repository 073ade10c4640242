/* Writing a picture in a format that is chosen by name. */
#ifndef EPD_FORMAT_ENCODE_H
#define EPD_FORMAT_ENCODE_H

#include "base/field.h"
#include "format/adaptag.h"

/* Each format reads its own. */
typedef struct {
    int depth; /* bits a pixel, or 0 for as few as lose nothing */
    int type;
    int quality;
    epd_adaptag_options adaptag;
} epd_encode_options;

extern const epd_encode_options epd_default_encoding;

typedef struct {
    const char *name;        /* also the ending of its files */
    const epd_field *fields; /* of epd_encode_options; may be NULL */
    bool (*encode)(const epd_image *image, const epd_encode_options *options, epd_buffer *out,
                   epd_error *err);
    bool holds_color;
} epd_writer;

/* A colour picture is made grey for a format, or a depth, that holds no colour. */
bool epd_encode(const epd_writer *writer, const epd_image *image, const epd_encode_options *options,
                epd_buffer *out, epd_error *err);

/* Both ignore case. */
const epd_writer *epd_writer_named(const char *name, epd_error *err);
const epd_writer *epd_writer_for_path(const char *path, epd_error *err);

#endif
