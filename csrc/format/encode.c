#include "format/encode.h"

#include <strings.h>

#include "format/bmp.h"
#include "format/epd.h"
#include "format/jpeg.h"
#include "format/png.h"
#include "format/pnm.h"

#define FORMAT_NAMES "png, jpg, bmp, pbm, pgm, ppm, pnm, epd or adaptag"

const epd_encode_options epd_default_encoding = {.type = EPD_FILE_USUAL_TYPE, .quality = 95};

static const epd_field DEPTH_FIELDS[] = {
    {EPD_FIELD(INT, epd_encode_options, depth), .min = 1, .max = 8},
    {0},
};

static const epd_field TYPE_FIELDS[] = {{EPD_FIELD(INT, epd_encode_options, type), .max = 4}, {0}};

static const epd_field QUALITY_FIELDS[] = {
    {EPD_FIELD(INT, epd_encode_options, quality), .min = 1, .max = 100},
    {0},
};

#define ADAPTAG_FIELD(KIND, member)                                                                \
    .name = #member, .kind = EPD_FIELD_##KIND,                                                     \
    .offset = offsetof(epd_encode_options, adaptag.member)

static const char *const STATES[] = {"new", "shown", NULL};
static const char *const UNITS[] = {"bytes", "pixels", NULL};
static const epd_field ADAPTAG_FIELDS[] = {
    {ADAPTAG_FIELD(INT, id), .max = UINT16_MAX},
    {ADAPTAG_FIELD(CHOICE, state), .choices = STATES},
    {ADAPTAG_FIELD(CHOICE, horizontal), .choices = UNITS},
    {0},
};

static bool check_depth(int depth, epd_error *err)
{
    return depth <= 1 || depth == 8 ||
           epd_fail(err, EPD_E_ARGUMENT, "depth must be 1 or 8, not %d", depth);
}

static bool takes_one_bit(const epd_image *image, int depth)
{
    return depth == 0 ? !image->is_color && epd_image_is_bilevel(image) : depth == 1;
}

static bool to_png(const epd_image *image, const epd_encode_options *options, epd_buffer *out,
                   epd_error *err)
{
    return check_depth(options->depth, err) &&
           epd_encode_png(image, takes_one_bit(image, options->depth), out, err);
}

static bool to_jpeg(const epd_image *image, const epd_encode_options *options, epd_buffer *out,
                    epd_error *err)
{
    return epd_encode_jpeg(image, options->quality, out, err);
}

static bool to_bmp(const epd_image *image, const epd_encode_options *options, epd_buffer *out,
                   epd_error *err)
{
    return check_depth(options->depth, err) &&
           epd_encode_bmp(image, takes_one_bit(image, options->depth), out, err);
}

static bool to_pnm(const epd_image *image, const epd_encode_options *options, epd_buffer *out,
                   epd_error *err)
{
    epd_pnm_kind kind = image->is_color                        ? EPD_PPM
                        : takes_one_bit(image, options->depth) ? EPD_PBM
                                                               : EPD_PGM;
    return check_depth(options->depth, err) && epd_encode_pnm(image, kind, out, err);
}

static bool to_pbm(const epd_image *image, const epd_encode_options *options, epd_buffer *out,
                   epd_error *err)
{
    (void)options;
    return epd_encode_pnm(image, EPD_PBM, out, err);
}

static bool to_pgm(const epd_image *image, const epd_encode_options *options, epd_buffer *out,
                   epd_error *err)
{
    (void)options;
    return epd_encode_pnm(image, EPD_PGM, out, err);
}

static bool to_ppm(const epd_image *image, const epd_encode_options *options, epd_buffer *out,
                   epd_error *err)
{
    (void)options;
    return epd_encode_pnm(image, EPD_PPM, out, err);
}

static bool to_epd(const epd_image *image, const epd_encode_options *options, epd_buffer *out,
                   epd_error *err)
{
    return epd_encode_epd(image, options->type, out, err);
}

static bool to_adaptag(const epd_image *image, const epd_encode_options *options, epd_buffer *out,
                       epd_error *err)
{
    return epd_encode_adaptag(image, &options->adaptag, out, err);
}

static const epd_writer WRITERS[] = {
    {"png", DEPTH_FIELDS, to_png, true},
    {"bmp", DEPTH_FIELDS, to_bmp, true},
    {"jpg", QUALITY_FIELDS, to_jpeg, true},
    {"jpeg", QUALITY_FIELDS, to_jpeg, true},
    {"pbm", NULL, to_pbm, false},
    {"pgm", NULL, to_pgm, false},
    {"ppm", NULL, to_ppm, true},
    {"pnm", DEPTH_FIELDS, to_pnm, true},
    {"epd", TYPE_FIELDS, to_epd, false},
    {"adaptag", ADAPTAG_FIELDS, to_adaptag, false},
};

bool epd_encode(const epd_writer *writer, const epd_image *image, const epd_encode_options *options,
                epd_buffer *out, epd_error *err)
{
    if (!image->is_color || (writer->holds_color && options->depth != 1))
        return writer->encode(image, options, out, err);
    epd_image grey;
    bool ok = epd_image_to_grey(&grey, image, err) && writer->encode(&grey, options, out, err);
    epd_image_free(&grey);
    return ok;
}

const epd_writer *epd_writer_named(const char *name, epd_error *err)
{
    for (size_t i = 0; i < EPD_COUNT(WRITERS); i++)
        if (strcasecmp(WRITERS[i].name, name) == 0)
            return &WRITERS[i];
    epd_error_set(err, EPD_E_ARGUMENT, "the format must be " FORMAT_NAMES ", not \"%.60s\"", name);
    return NULL;
}

const epd_writer *epd_writer_for_path(const char *path, epd_error *err)
{
    const char *dot = strrchr(path, '.');
    const epd_writer *writer = dot ? epd_writer_named(dot + 1, err) : NULL;
    if (!writer)
        epd_error_set(err, EPD_E_ARGUMENT,
                      "%.500s has no ending that can be written; use " FORMAT_NAMES
                      ", or name the format",
                      path);
    return writer;
}
