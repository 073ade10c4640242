#include "format/decode.h"

#include <sys/stat.h>

#include "format/adaptag.h"
#include "format/bmp.h"
#include "format/epd.h"
#include "format/jpeg.h"
#include "format/png.h"
#include "format/pnm.h"

enum { HEAD_SIZE = 64, CHUNK_SIZE = 65536 };

typedef struct {
    bool (*recognise)(epd_bytes head);
    /* NULL for JPEG, which streams. */
    bool (*decode)(epd_image *out, epd_bytes file, const epd_destination *destination,
                   epd_error *err);
} reader;

/* AdapTag comes first, because a tag's id may look like another format's magic number. */
static const reader READERS[] = {
    {epd_is_adaptag, epd_decode_adaptag}, {epd_is_jpeg, NULL},
    {epd_is_png, epd_decode_png},         {epd_is_bmp, epd_decode_bmp},
    {epd_is_pnm, epd_decode_pnm},         {epd_is_epd, epd_decode_epd},
};

/* What users are likely to bring and we do not read. */
static const struct {
    size_t offset;
    const char *magic, *name;
} OTHERS[] = {
    {0, "GIF8", "GIF"},      {8, "WEBP", "WebP"},
    {4, "ftyphei", "HEIC"},  {4, "ftypmif1", "HEIF"},
    {4, "ftypavif", "AVIF"}, {0, "II*", "TIFF"},
    {0, "MM", "TIFF"},       {0, "%PDF", "PDF"},
    {0, "<svg", "SVG"},      {0, "<?xml", "SVG or other XML"},
};

static bool refuse_unknown(epd_bytes head, epd_error *err)
{
    if (head.length == 0)
        return epd_fail(err, EPD_E_FORMAT, "the file is empty");
    for (size_t i = 0; i < EPD_COUNT(OTHERS); i++)
        if (epd_has_text_at(head, OTHERS[i].offset, OTHERS[i].magic))
            return epd_fail(err, EPD_E_UNSUPPORTED,
                            "%s files cannot be read; save the picture as PNG or JPEG",
                            OTHERS[i].name);
    return epd_fail(err, EPD_E_FORMAT,
                    "this is not a picture in a known format: PNG, JPEG, BMP, PNM, EPD or AdapTag");
}

static const reader *find_reader(epd_bytes head, epd_error *err)
{
    for (size_t i = 0; i < EPD_COUNT(READERS); i++)
        if (READERS[i].recognise(head))
            return &READERS[i];
    refuse_unknown(head, err);
    return NULL;
}

bool epd_decode(epd_image *out, epd_bytes file, const epd_destination *destination, epd_error *err)
{
    *out = (epd_image){0};
    const reader *found = find_reader(file, err);
    return found && (found->decode ? found->decode(out, file, destination, err)
                                   : epd_decode_jpeg(out, file, NULL, destination, err));
}

static bool check_length(uint64_t length, epd_error *err)
{
    return length <= EPD_PICTURE_MAX_BYTES ||
           epd_fail(err, EPD_E_LIMIT,
                    "the file is past the limit of %d MiB; make the picture smaller first",
                    EPD_PICTURE_MAX_BYTES >> 20);
}

static bool read_some(FILE *stream, size_t count, epd_buffer *into, epd_error *err)
{
    uint8_t *end = epd_buffer_extend(into, count, err);
    if (!end)
        return false;
    into->length -= count - fread(end, 1, count, stream);
    return !ferror(stream) || epd_fail_errno(err, "reading failed");
}

static bool read_rest(FILE *stream, size_t expected, epd_buffer *into, epd_error *err)
{
    for (size_t count = expected + CHUNK_SIZE; !feof(stream); count = CHUNK_SIZE)
        if (!read_some(stream, count, into, err) || !check_length(into->length, err))
            return false;
    return true;
}

static bool read_and_decode(epd_image *out, FILE *stream, epd_buffer *file,
                            const epd_destination *destination, epd_error *err)
{
    /* The head comes first, so that what is no picture is refused without being read. */
    if (!read_some(stream, HEAD_SIZE, file, err))
        return false;
    const reader *found = find_reader(epd_buffer_bytes(file), err);
    struct stat status;
    bool has_length = fstat(fileno(stream), &status) == 0 && S_ISREG(status.st_mode);
    uint64_t length = has_length ? (uint64_t)status.st_size : 0;
    if (!found || !check_length(length, err))
        return false;
    if (!found->decode)
        return epd_decode_jpeg(out, epd_buffer_bytes(file), stream, destination, err);
    return read_rest(stream, (size_t)length, file, err) &&
           found->decode(out, epd_buffer_bytes(file), destination, err);
}

bool epd_decode_stream(epd_image *out, FILE *stream, const epd_destination *destination,
                       epd_error *err)
{
    *out = (epd_image){0};
    epd_buffer file = {0};
    bool ok = read_and_decode(out, stream, &file, destination, err);
    epd_buffer_free(&file);
    return ok;
}

bool epd_decode_file(epd_image *out, const char *path, const epd_destination *destination,
                     epd_error *err)
{
    *out = (epd_image){0};
    FILE *stream = fopen(path, "rbe");
    if (!stream)
        return epd_fail_errno(err, "cannot read %s", path);
    bool ok = epd_decode_stream(out, stream, destination, err);
    fclose(stream);
    if (!ok)
        epd_error_prefix(err, "%s", path);
    return ok;
}
